set(tpls MPI ${Host_TRIBITS_DIR}/core/std_tpls/ PT)
foreach(package Teuchos Epetra EpetraExt Tpetra ThyraTpetraAdapters AztecOO Amesos Ifpack ML Belos
    Amesos2 Ifpack2 Stratimikos MueLu NOX Stokhos)
  list(APPEND tpls ${package} FindTrilinosPackage.cmake PT)
endforeach()
tribits_repository_define_tpls(${tpls})
