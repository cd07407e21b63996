# The means are atanh(s) / (8 s).
tribits_add_executable_and_test(own_loop SOURCES main.cpp COMM mpi NUM_MPI_PROCS 1
  PASS_REGULAR_EXPRESSION "s = 0[.]3: largest mean 0[.]12897")
tribits_add_test(own_loop COMM mpi NUM_MPI_PROCS 4
  PASS_REGULAR_EXPRESSION "s = 0[.]6: largest mean 0[.]14441")
