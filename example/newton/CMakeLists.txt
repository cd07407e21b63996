if(HiSchur_ENABLE_NOX)
  set(answer "largest mean: 0[.]85647")  # from the closed form
  tribits_add_executable_and_test(newton SOURCES main.cpp COMM mpi NUM_MPI_PROCS 1
    PASS_REGULAR_EXPRESSION "${answer}")
  tribits_add_test(newton COMM mpi NUM_MPI_PROCS 3 PASS_REGULAR_EXPRESSION "${answer}")
endif()
