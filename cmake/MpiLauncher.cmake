# How tests start MPI programs, in the variables that TriBITS uses for it:
#   ${MPI_EXEC} ${MPI_EXEC_PRE_NUMPROCS_FLAGS} ${MPI_EXEC_NUMPROCS_FLAG} <ranks> <program>
# HiSchur_TEST_ENVIRONMENT holds the environment of every test.

set(MPI_EXEC ${MPIEXEC_EXECUTABLE})
set(MPI_EXEC_PRE_NUMPROCS_FLAGS ${MPIEXEC_PREFLAGS})
set(MPI_EXEC_NUMPROCS_FLAG ${MPIEXEC_NUMPROC_FLAG})
# Threads that spin while they wait would starve the other ranks of a test.
set(HiSchur_TEST_ENVIRONMENT OMP_WAIT_POLICY=passive)

execute_process(COMMAND ${MPI_EXEC} --version OUTPUT_VARIABLE launcher_version ERROR_QUIET)
if(launcher_version MATCHES "Open MPI|OpenRTE")
  set(MPI_EXEC_NUMPROCS_FLAG -np)
  execute_process(COMMAND id -u OUTPUT_VARIABLE user OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(user STREQUAL "0")
    list(APPEND MPI_EXEC_PRE_NUMPROCS_FLAGS --allow-run-as-root)
  endif()

  # Tests run side by side, so binding would put them all on the first cores.
  list(APPEND MPI_EXEC_PRE_NUMPROCS_FLAGS --bind-to none)
  set(most_test_ranks 16)
  if(MPIEXEC_MAX_NUMPROCS LESS most_test_ranks)
    list(APPEND MPI_EXEC_PRE_NUMPROCS_FLAGS --oversubscribe --mca mpi_yield_when_idle 1)
  endif()

  # Tests stay on one machine. Probing for networks, and starting a daemon for a program that runs
  # without the launcher, would take most of their time.
  list(APPEND HiSchur_TEST_ENVIRONMENT
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_ess_singleton_isolated=1)
endif()
