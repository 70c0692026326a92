"""An installation, moved away from its prefix and used from outside the checkout."""

import bz2
import re
import shutil
import subprocess
from pathlib import Path

import pytest


def output(*words):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture
def prefix(hombound):
    output("cmake", "--install", hombound.build, "--prefix", Path("first").resolve())
    return Path(shutil.move("first", "moved here")).resolve()


def test_installed_program_finds_its_configs_modules_and_plots(hombound, prefix):
    hombound.path = str(prefix / "bin/hombound")
    hombound("run", "default")
    hombound("plot", "results/default")
    assert "power-law-steep" in Path("results/default/report.html").read_text()
    assert hombound.counts("-", input=bz2.compress(b"1 2\n"))["path3"] == 2
    assert (prefix / "share/man/man1/hombound.1").exists()


def test_completion_offers_commands_options_and_patterns(prefix):
    def offered(*words):
        script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _hombound "$1"; '
                  'echo "${COMPREPLY[@]}"')
        return output("bash", "-c", script, "-",
                      prefix / "share/bash-completion/completions/hombound",
                      prefix / "bin/hombound", *words).split()

    assert offered("co") == ["count", "compare"]
    assert offered("run", "default", "--off") == ["--offline"]
    assert offered("count", "--pattern", "cy") == ["cycle4", "cycle5"]


@pytest.mark.parametrize("folder", ["examples", "harness/tests/released/0.1.0"])
def test_the_example_and_the_released_one_build_with_find_package(hombound, prefix, folder):
    output("cmake", "-S", hombound.source / folder / "optimiser", "-B", "example",
           f"-DCMAKE_PREFIX_PATH={prefix}")
    output("cmake", "--build", "example")
    triangles, forks = map(float, output("example/optimiser").split())
    assert 6 <= triangles <= 6**1.5 and forks == 12


def test_inside_another_project_only_the_libraries_are_built(hombound):
    Path("CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.22)
        project(parent CXX)
        include(FetchContent)
        FetchContent_Declare(hombound SOURCE_DIR ${SOURCE})
        FetchContent_MakeAvailable(hombound)
        add_executable(optimiser ${SOURCE}/examples/optimiser/main.cpp)
        target_link_libraries(optimiser PRIVATE hombound::estimator)
        """)
    absent = ["yaml-cpp", "fmt", "nlohmann_json", "CLI11", "LibArchive", "CURL", "SQLite3", "GTest",
              "benchmark", "MPI"]
    output("cmake", "-B", "parent", "-G", "Ninja", "--no-warn-unused-cli",
           f"-DSOURCE={hombound.source}",
           *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in absent))
    assert "CMAKE_BUILD_TYPE:STRING=\n" in Path("parent/CMakeCache.txt").read_text()
    steps = output("ninja", "-C", "parent", "-t", "commands", "all")
    assert set(re.findall(r"CMakeFiles/(\w+)\.dir", steps)) == {
        "optimiser", "hombound_estimator", "hombound_kernels", "hombound_lp"}
    # All of the build would take minutes. Unoptimised, this kernel meets Highway's assertions.
    kernel = re.search(r"-o (\S+/neighbourhoods\.cpp\.o)", steps)[1]
    output("ninja", "-C", "parent", kernel)
    assert "hwy::Abort" not in output("nm", "--demangle", "--undefined-only", f"parent/{kernel}")
