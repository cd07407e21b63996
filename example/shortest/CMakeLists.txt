set(answer "largest mean: 0[.]13733")  # ln(3) / 8
tribits_add_executable_and_test(shortest SOURCES main.cpp COMM mpi NUM_MPI_PROCS 1
  PASS_REGULAR_EXPRESSION "${answer}")
tribits_add_test(shortest COMM mpi NUM_MPI_PROCS 2 PASS_REGULAR_EXPRESSION "${answer}")
