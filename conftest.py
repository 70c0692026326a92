"""Runs the built program in a scratch folder, with no cache and no way out to the network."""

import csv
import io
import os
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ.get("HOMBOUND_BUILD", Path(__file__).parent / "build")).resolve()


class Program:
    build = BUILD
    source = Path(__file__).parent
    path = str(BUILD / "hombound")

    def __call__(self, *words, status=0, **options):
        done = subprocess.run([self.path, *map(str, words)], capture_output=True, timeout=200,
                              **options)
        done.stdout, done.stderr = (text.decode(errors="replace")
                                    for text in (done.stdout, done.stderr))
        assert done.returncode == status, done.stderr
        return done

    def rows(self, *words, **options):
        return list(csv.DictReader(io.StringIO(self(*words, "--format=csv", **options).stdout)))

    def counts(self, *words, **options):
        return {row["shape"]: int(row["true"]) for row in self.rows("count", *words, **options)}

    def has_option(self, name):
        return f"{name}:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()

    @staticmethod
    def tables(folder):
        tables = {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
        assert tables
        return tables


@pytest.fixture
def hombound(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("HOMBOUND_MIRROR", "unset://mirror")  # a scheme that is never dialled
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    return Program()
