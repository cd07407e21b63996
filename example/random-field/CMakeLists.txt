set(answer "mean up to 0[.]291, Sobol index up to 0[.]3[01]")  # by sampling
tribits_add_executable_and_test(random_field SOURCES main.cpp COMM mpi NUM_MPI_PROCS 1
  PASS_REGULAR_EXPRESSION "${answer}")
tribits_add_test(random_field COMM mpi NUM_MPI_PROCS 3 PASS_REGULAR_EXPRESSION "${answer}")
