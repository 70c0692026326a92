# Runs at every build, so that the commit stays current. The output changes only if its text does.
set(COMMIT "")
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
    WORKING_DIRECTORY ${SOURCE} OUTPUT_VARIABLE COMMIT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT COMMIT)
  set(COMMIT unknown)
endif()
file(READ ${SOURCE}/configs/snap.yaml CATALOGUE)
configure_file(${SOURCE}/harness/base/built_in.cpp.in ${OUTPUT} @ONLY)
