hombound_sources(sources . families synopsis bounding core sql)
add_library(hombound_estimator STATIC ${sources})
hombound_public_library(estimator)
target_link_libraries(hombound_estimator PUBLIC hombound_kernels hombound_lp
  PRIVATE $<BUILD_INTERFACE:Boost::headers>)

hombound_test(estimator tests hombound_estimator)
