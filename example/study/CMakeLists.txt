# The mean is 1.09, and the variance is 1.09^3 (64 + 1/3) / 64 - 1.09^2.
set(answer "1[.]090 [+]- 0[.]337")
tribits_add_executable_and_test(study SOURCES main.cpp COMM mpi NUM_MPI_PROCS 2
  PASS_REGULAR_EXPRESSION "${answer}")
