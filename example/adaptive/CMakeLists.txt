set(answer "largest standard deviation: 0[.]01303")  # by sampling the closed form
tribits_add_executable_and_test(adaptive SOURCES main.cpp COMM mpi NUM_MPI_PROCS 1
  PASS_REGULAR_EXPRESSION "${answer}")
tribits_add_test(adaptive COMM mpi NUM_MPI_PROCS 3 PASS_REGULAR_EXPRESSION "${answer}")
