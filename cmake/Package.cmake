# What is installed beside the targets, the CMake package, and the Debian package.
install(DIRECTORY configs plots DESTINATION ${CMAKE_INSTALL_DATADIR}/hombound
  PATTERN tests EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES harness/share/hombound.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES harness/share/completion.bash RENAME hombound
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hombound)
write_basic_package_version_file(homboundConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT hombound NAMESPACE hombound:: FILE homboundTargets.cmake DESTINATION ${package_folder})
install(FILES cmake/homboundConfig.cmake ${PROJECT_BINARY_DIR}/homboundConfigVersion.cmake
  DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The hombound developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.10), python3-matplotlib, ca-certificates")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin, libtbb-dev, coinor-libclp-dev, pkg-config")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Counts graph patterns and joins exactly, computes degree moments, and turns
them into provable upper bounds with an entropy linear program.")
include(CPack)
