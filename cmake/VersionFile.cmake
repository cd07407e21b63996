include(CMakePackageConfigHelpers)

# Writes the file by which `version` answers find_package(HiSchur <wanted>). The public interface
# only grows, so a version serves all who ask for it or for an earlier one.
function(hischur_write_version_file file version)
  write_basic_package_version_file(${file} VERSION ${version} COMPATIBILITY AnyNewerVersion)
endfunction()
