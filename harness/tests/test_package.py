"""An installation, moved away from its prefix and used from outside the checkout."""

import bz2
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


def test_the_example_builds_with_find_package(hombound, prefix):
    output("cmake", "-S", hombound.source / "examples/optimiser", "-B", "example",
           f"-DCMAKE_PREFIX_PATH={prefix}")
    output("cmake", "--build", "example")
    triangles, forks = map(float, output("example/optimiser").split())
    assert 6 <= triangles <= 6**1.5 and forks == 12
