# Gathers what HiSchur needs of MPI and Trilinos in the target HiSchur::dependencies, for its own
# build and for applications of an installed copy. Both must have been found.
# The arguments are the Trilinos packages besides Stokhos.
function(hischur_add_dependencies_target)
  if(TARGET HiSchur::dependencies)
    return()
  endif()

  set(libraries "")
  set(folders "")
  foreach(package IN LISTS ARGN ITEMS Stokhos)
    # An application that asked Trilinos for some of its packages has loaded only those.
    if(NOT ${package}_LIBRARIES)
      find_package(${package} CONFIG REQUIRED PATHS ${Trilinos_DIR}/../${package} NO_DEFAULT_PATH)
    endif()
    set(own ${${package}_LIBRARIES})

    # Stokhos' main library has the bases. The others instantiate Tpetra and its solvers for
    # Stokhos' scalar types: they are large, and loading them would slow every start.
    if(package STREQUAL "Stokhos")
      foreach(target Stokhos::stokhos Stokhos::trilinos_stokhos stokhos trilinos_stokhos)
        if(TARGET ${target})
          set(own ${target})
          break()
        endif()
      endforeach()
    endif()
    list(PREPEND libraries ${own})
    foreach(folder IN LISTS ${package}_INCLUDE_DIRS ${package}_TPL_INCLUDE_DIRS)
      get_filename_component(folder ${folder} ABSOLUTE)
      list(APPEND folders ${folder})
    endforeach()
  endforeach()
  list(PREPEND folders ${Trilinos_INCLUDE_DIRS} ${Trilinos_TPL_INCLUDE_DIRS})
  list(REMOVE_DUPLICATES folders)

  # The include folders of an imported target count as system folders.
  add_library(HiSchur::dependencies INTERFACE IMPORTED GLOBAL)
  target_include_directories(HiSchur::dependencies INTERFACE ${folders})
  target_link_libraries(HiSchur::dependencies INTERFACE ${libraries} MPI::MPI_CXX)
endfunction()
