# Read by TriBITS. A stand-alone build finds the same packages in FindDependencies.cmake.

# Trilinos 17 no longer has these.
tribits_allow_missing_external_packages(Epetra EpetraExt AztecOO Amesos Ifpack ML)

tribits_package_define_dependencies(
  LIB_REQUIRED_PACKAGES Teuchos Tpetra Belos Amesos2 Ifpack2 Stokhos
  LIB_OPTIONAL_PACKAGES MueLu ThyraTpetraAdapters Stratimikos NOX
  TEST_OPTIONAL_PACKAGES Epetra EpetraExt AztecOO Amesos Ifpack ML
  LIB_REQUIRED_TPLS MPI)
