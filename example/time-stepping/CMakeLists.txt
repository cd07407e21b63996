tribits_add_executable_and_test(time_stepping SOURCES main.cpp COMM mpi NUM_MPI_PROCS 1)
tribits_add_test(time_stepping COMM mpi NUM_MPI_PROCS 3)
