# Defines hombound::estimator, hombound::kernels and hombound::lp.
include(CMakeFindDependencyMacro)
find_dependency(TBB)
find_dependency(PkgConfig)
if(NOT TARGET PkgConfig::CLP)
  pkg_check_modules(CLP REQUIRED QUIET IMPORTED_TARGET clp)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/homboundTargets.cmake)
