pkg_check_modules(CLP REQUIRED IMPORTED_TARGET GLOBAL clp>=1.17)

hombound_sources(sources . query program)
add_library(hombound_lp STATIC ${sources})
hombound_public_library(lp)
target_link_libraries(hombound_lp PRIVATE PkgConfig::CLP $<BUILD_INTERFACE:Boost::headers>)

hombound_test(lp tests hombound_lp)
