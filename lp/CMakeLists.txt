pkg_check_modules(CLP REQUIRED IMPORTED_TARGET GLOBAL clp)

add_library(hombound_lp STATIC bound.cpp statistic.cpp query/parse.cpp query/symmetry.cpp
  program/export.cpp program/model.cpp program/rows.cpp program/simplex.cpp)
hombound_public_library(lp)
target_link_libraries(hombound_lp PRIVATE PkgConfig::CLP $<BUILD_INTERFACE:Boost::headers>)

hombound_test(lp SOURCES tests/bound_test.cpp tests/query_test.cpp LIBRARIES hombound_lp)
