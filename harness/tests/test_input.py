"""Every ordinary spelling of a graph gives its counts; anything else is refused with its cause."""

import bz2
import gzip
import io
import lzma
import random
import resource
import subprocess
import tarfile
import zipfile
from pathlib import Path

import pytest

DRAW = random.Random(1)
EDGES = sorted({tuple(sorted(DRAW.sample(range(14), 2))) for _ in range(70)})


def rows(form="{} {}\n", name=str, edges=EDGES):
    return "".join(form.format(name(a), name(b)) for a, b in edges)


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()


def tarred(name, contents):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        member = tarfile.TarInfo(name)
        member.size = len(contents)
        archive.addfile(member, io.BytesIO(contents))
    return data.getvalue()


def matrix(entries=len(EDGES), kind="pattern symmetric", form="{1} {0}\n"):
    return (f"%%MatrixMarket matrix coordinate {kind}\n% note\n14 14 {entries}\n" +
            rows(form, lambda v: v + 1))


CLEAN = rows().encode()
ACCENTED = rows("{},{}\n", lambda v: f"Zoë{'é' * v}")
PACKED = {
    "gzip": gzip.compress(CLEAN),
    "bzip2": bz2.compress(CLEAN),
    "xz": lzma.compress(CLEAN),
    "zstd": subprocess.run(["zstd"], input=CLEAN, capture_output=True, check=True).stdout,
    "zip": zipped({"README.txt": "hello", "data/graph.txt": CLEAN, "__MACOSX/._graph": "x"}),
    "tar.gz": tarred("data/graph.txt", CLEAN),
}
SPELLINGS = {
    **PACKED,
    "gzip in two members": gzip.compress(CLEAN[:41]) + gzip.compress(CLEAN[41:]),
    "tabs": rows("{}\t{}\n"),
    "aligned": rows("  {:>4}   {:>4} \n"),
    "aligned by tabs": rows("{}\t\t{}\n"),
    "commas": rows("{},{}\n"),
    "commas and spaces": rows("{}, {}\n"),
    "semicolons and decimal commas": rows("{};{};0,5\n"),
    "spaces and decimal commas": rows("{} {} 0,5\n", "n{}".format),
    "mixed separators": rows(edges=EDGES[:30]) + rows("{},{}\n", edges=EDGES[30:]),
    "CRLF": rows("{} {}\r\n"),
    "CR": rows("{} {}\r"),
    "no final newline": rows().rstrip(),
    "blank and empty rows": rows("{},{}\n\n,\n \t\n"),
    "BOM": rows().encode("utf-8-sig"),
    "UTF-8": ACCENTED,
    "UTF-16": ACCENTED.encode("utf-16"),
    "UTF-16 without a mark": rows().encode("utf-16-be"),
    "Windows-1252": ACCENTED.encode("cp1252"),
    "Shift JIS": rows("{},{}\n", lambda v: "表" * (v + 1)).encode("shift_jis"),
    "comments": "# 1 2\n% 3 4\n" + rows("{} {} # why\n  # 99 98\n"),
    "header": "node_1,node_2\n" + rows("{},{}\n"),
    "unusual header": "left hand,other\n" + rows("{},{}\n"),
    "title": "Friends, 2024\n\nfrom;to\n" + rows("{};{}\n"),
    "title of two words": "My graph\nsource target\n" + rows(),
    "title without a header": "Edges of my graph\n" + rows(),
    "title and header over text": "Friends\nSource,Target\n" + ACCENTED,
    "repeated header": 2 * ("src,dst\n" + rows("{},{}\n")),
    "index column": ",a,b\n" + "".join(f"{i},{a},{b}\n" for i, (a, b) in enumerate(EDGES)),
    "hash in an id": rows(name="C#{}".format),
    "weights and times": rows("{} {} 0.5 2024-01-01T10:00\n"),
    "NetworkX": rows("{} {} {{'weight': 1, 'label': \"it's, so\"}}\n"),
    "NetworkX with text ids": rows("{} {} {{'weight': 1, 'colour': 'red'}}\n", "n{}".format),
    "from one": rows(name=lambda v: v + 1),
    "sparse": rows(name=lambda v: v * 300_000_007),
    "negative": rows(name=lambda v: v - 7),
    "past 64 bits": rows(name=lambda v: 2**64 * v + 1),
    "floats": rows("{:.18e} {:.1f}\n", float),
    "text with spaces": rows("{}\t{}\n", "New York {}".format),
    "quoted": rows('"{}","{}"\n', 'Doe, ""J"" {}'.format),
    "quoted on one side": rows('"{}" {}\n'),
    "both directions, repeats and loops": rows("{0} {1}\n{1} {0}\n{0} {1}\n{0} {0}\n"),
    "Matrix Market": matrix(),
    "Matrix Market with values": matrix(kind="real general", form="{} {} -1.5e3\n"),
}
REFUSALS = {
    "one id": ("1 2\n\n3\n", 3, "only one id"),
    "one id first": ("3\n1 2\n4 5\n", 1, "only one id"),
    "one id and a comment": ("1 2\n2 3\n3 # why\n4 5\n", 3, "only one id"),
    "one text id": ("a,b\nc,d\ne,\n", 3, "only one id"),
    "an empty column": ("1,2,9\n3,,9\n4,5,9\n", 2, "only one id"),
    "open quote": ('a,b\nc,d,"two\nlines\n', 2, "quote"),
    "few entries": (matrix(len(EDGES) + 1), len(EDGES) + 3, "declares"),
    "many entries": (matrix(3), len(EDGES) + 3, "declares"),
    "index 0": (matrix() + "0 1\n", len(EDGES) + 4, "outside"),
    "dense matrix": ("%%MatrixMarket matrix array real general\n1 1\n5\n", 1, "coordinate"),
    "HTML": ("\n<!DOCTYPE html>\n<html><body>404 Not Found</body></html>", 1, "HTML"),
    "LFS": ("version https://git-lfs.github.com/spec/v1\noid sha256:1\nsize 5\n", 1, "Git LFS"),
    "binary": (b"\x7fELF\x02\x01\x01\x00" + DRAW.randbytes(900), 1, "binary"),
    "binary later": (CLEAN * 9 + b"\0\0\0\0", 9 * len(EDGES) + 1, "binary"),
    "long line": ("1 2\n3 " + "4" * 3_000_000, 2, "limit"),
    "two graphs": (zipped({"a.txt": CLEAN, "b.txt": CLEAN}), 1, "--member"),
    "bad checksum": (PACKED["gzip"][:-8] + b"\0\0\0\0" + PACKED["gzip"][-4:], 1, "corrupt"),
    **{f"{kind} cut to {part}": (data[:int(len(data) * part)], 1, "truncated")
       for kind, data in PACKED.items() for part in (0.6, 0.99)},
}


def saved(contents):
    Path("graph").write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return "graph"


@pytest.fixture
def expected(hombound):
    counts = hombound.counts("-", input=CLEAN)
    assert counts["K4"] > 0
    return counts


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spelling_gives_the_clean_counts(hombound, expected, spelling):
    assert hombound.counts(saved(SPELLINGS[spelling])) == expected


@pytest.mark.parametrize("kind", PACKED)
def test_standard_input_may_be_compressed(hombound, expected, kind):
    assert hombound.counts("-", input=PACKED[kind]) == expected


@pytest.mark.parametrize("case", REFUSALS)
def test_refusal_names_file_line_and_cause(hombound, case):
    contents, line, cause = REFUSALS[case]
    done = hombound("count", saved(contents), status=2)
    assert f"graph:{line}: " in done.stderr and cause in done.stderr and not done.stdout


def test_refuses_folders_absent_files_and_endless_input(hombound):
    assert "directory" in hombound("count", ".", status=2).stderr
    assert "absent: cannot open" in hombound("count", "absent", status=2).stderr
    assert "binary" in hombound("count", "/dev/zero", status=2).stderr


def test_columns_and_members_can_be_chosen(hombound, expected):
    saved("When,Who,Size,Whom\n" + rows("12:00,{},3,{}\n"))
    for columns in ("Who,Whom", "whom,2", "2,4"):
        assert hombound.counts("graph", "--columns", columns) == expected
    assert "mean 'Whom'" in hombound("count", "graph", "--columns=Who,Whomm", status=2).stderr
    assert "from 1" in hombound("count", "graph", "--columns=0,1", status=2).stderr
    saved(zipped({"x/a.txt": "1 2", "x/b.txt": CLEAN}))
    assert hombound.counts("graph", "--member=b.txt") == expected


def test_says_what_it_assumed_about_a_header(hombound):
    def notes(*flags):
        return hombound("count", "graph", *flags).stderr

    saved("source,target\nann,bob\nbob,cy\n")
    assert "is a header" in notes() and " 2 edges" in notes()
    assert " 3 edges" in notes("--no-header")
    saved("cat,dog\nann,bob\nbob,cy\n")
    assert "is an edge" in notes() and " 3 edges" in notes()
    assert " 2 edges" in notes("--header") and "assumed" not in notes("--header")


def test_reports_what_it_dropped_and_what_looks_odd(hombound):
    notes = hombound("count", saved("1 2\n2 1\n3 3\n1 2\n2 3\nNA 4\n5 6\n")).stderr
    assert "1 self-loops and 2 repeated" in notes and "line 6: 'NA'" in notes


@pytest.mark.parametrize("text", ["", "# nothing\n", "source,target\n", "5 5\n"])
def test_no_edges_give_zeros(hombound, text):
    assert set(hombound.counts(saved(text)).values()) == {0}
    rows = hombound.rows("bound", "graph", "--method=www", "--method=adaptive", "--method=triangle")
    assert {row[method] for row in rows for method in ("www", "adaptive", "triangle")} == {"0"}


def test_memory_follows_the_ids_and_running_out_is_a_message(hombound):
    if hombound.has_option("HOMBOUND_SANITIZE"):
        pytest.skip("ASan needs the whole address space")

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

    assert hombound.counts(saved("2147483647 1\n"), "--threads=1", preexec_fn=limit)["path3"] == 2
    saved(gzip.compress(b"1 2\n" * 1_000_000) * 60)
    assert "out of memory" in hombound("count", "graph", "--threads=1", status=1,
                                       preexec_fn=limit).stderr
