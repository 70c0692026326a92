"""Each format gives the counts of the plain list, or is named. None gives a silent wrong number."""

import bz2
import gzip
import io
import subprocess
import tarfile
import zipfile
from pathlib import Path

import pytest

from writers import dense, lines, lists, metis, neighbours, order, random_graph, ring, rows
from writers import transposed, tve

GRAPHS = {
    "small": random_graph(1, 13, 32),
    "regular": ring(15, 2),
    "sparse": random_graph(2, 90, 110),
    "cycle": ring(20, 1),
}
PATTERNS = ["--pattern=0-1", "--pattern=path3", "--pattern=K3", "--pattern=cycle4", "--threads=1"]
BIOGRID = ("#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\t"
           "BioGRID ID Interactor A\tBioGRID ID Interactor B\tAuthor\n")
NETWORKX = "#a.py\n# GMT Fri Jan  2 00:00:00 2026\n# \n"

READ = {
    "tve": tve("t {n} {m}\n", "v {v} {label} {d}"),
    "tve of DAF": tve("t 1 {n}\n", edge="e {a} {b} 0"),
    "gSpan": tve("t # 0\n", edge="e {a} {b} {w}", foot="t # -1\n"),
    "GraMi": tve("# t 1\n", edge="e {a} {b} 1.5"),
    "tve with names": tve("t # 0\n", 'v n{v} "kind {label}"', "e n{a} n{b}"),
    "SUBDUE": tve("", edge="u {a} {b} link"),
    "METIS": metis(comment="% a mesh\n"),
    "METIS 000": metis("000"),
    "METIS 1": metis("1", item="{b} {w}"),
    "METIS 10": metis("10", "{d} "),
    "METIS 011 3": metis("011 3", "4 0 {v} ", "{b} {w}"),
    "METIS 100": metis("100", "{v} "),
    "METIS 111 2": metis("111 2", "9 1 2 ", "{b} {w}"),
    "lists": lists(),
    "lists from one": lists(first=1, gap="\t", form="{v}\t{list}"),
    "lists of NetworkX": lists(both=False, head=NETWORKX),
    "lists of names": lists("n{v} {list}", "n{b}"),
    "lists of names with blanks": lists("No {v},{list}", "No {b}", ","),
    "lists with commas": lists("{v},{list}", gap=","),
    "lists in a column": lists("{v}\t{list}", gap=","),
    "lists of names in a column": lists("n{v}\t{list}", "n{b}", ","),
    "lists in quotes": lists('{v},"[{list}]"', gap=", ", head="node,neighbours\n"),
    "lists with colons": lists("{v}: {list}", both=False),
    "lists with arrows": lists("n{v} -> {list}", "n{b}", ", "),
    "lists of showg": lists("  {v} : {list};", head="\nGraph 1, order {n}.\n"),
    "lists with weights": lists(item="{b}:{w}", both=False),
    "lists with weights after commas": lists("{v}\t{list}", "{b},{w}", "\t", first=1),
    "lists below sizes": lists(head="{n} {m}\n"),
    "lists below a count": lists(head="{n}\n", first=1),
    "SIF": rows("G{a}\tpp\tG{b}"),
    "SIF of numbers": rows("{a} pd {b}"),
    "SIF with blanks": rows("gene {a}\tbinds to\tgene {b}"),
    "SIF with lists": lists("G{v} pp {list}", "G{b}", both=False, empty=False, head="lonely\n"),
    "triples": rows("/m/{a}\t/r/{w}\t/m/{b}", head="head\trelation\ttail\n"),
    "arrows": rows("{a} -> {b}"),
    "dashes": rows("n{a} -- n{b}"),
    "KONECT": rows("{a} {b} {w} 1200000000", 1, "% sym positive\n% {m} {n} {n}\n"),
    "BioGRID": rows('{i}\t-\t-\t10{a}\t10{b}\t"Smith, J', head=BIOGRID),
    "BioGRID TAB 1": rows("Y{a}\tY{b}\tx", head="About\nthis file\n" * 12 + "INTERACTOR_A\t"
                          "INTERACTOR_B\tSYSTEM\n"),
    "MITAB": rows("uniprot:P{a}\tuniprot:P{b}\t-",
                  head="#ID(s) interactor A\tID(s) interactor B\tx\n"),
    "sizes": rows("{a} {b}", head="{n} {m}\n"),
    "sizes from one": rows("{a} {b}", 1, "{n} {m}\n"),
    "sizes above weights": rows("{a} {b} {w}.5", head="{n} {m}\n"),
    "sizes on two lines": rows("{a} {b}", head="{n}\n{m}\n"),
    "sizes above names": rows("n{a},n{b}", head="{m}\n"),
    "edges alone": rows("{a} {b}", head="{m}\n"),
    "vertices alone": rows("{a} {b}", head="{n}\n"),
    "matrix without its banner": rows("{a} {b} 1.0", 1, "{n} {n} {m}\n"),
    "pattern without its banner": rows("{a} {b}", 1, "{n} {n} {m}\n"),
    "SNAP": rows("{a}\t{b}", head="# Nodes: {n} Edges: {m}\n# FromNodeId\tToNodeId\n"),
    "write.table": rows('"{i}" {a} {b}', head='"x" "y"\n'),
    "write.table of names": rows('"{i}"\t"n{a}"\t"n{b}"\t{w}', head='"V1"\t"V2"\t"V3"\n'),
    "write.table without quotes": rows("{i} {a} {b}", 1, "from to\n"),
    "write.table without names": rows('"{i}" {a} {b}'),
    "write.csv": rows('"{i}","n{a}","n{b}"', head='"","x","y"\n'),
    "pandas without names": rows("{i},{a},{b}", head=",0,1\n"),
    "a short header": rows("{a} {b} {w}", head="source target\n"),
    "names apart": rows("{t},{a},kind{w},{b}", head="time,source,type,target\n"),
    "names in a comment": rows("{t} {a} {b}", head="% t i j\n"),
    "times named start and end": rows("{a},{b},2024-01-0{w},2024-02-0{w}", head="x,y,start,end\n"),
    "a header over codes": rows("c{a},c{b}", head="buyer,seller\n"),
    "a header over weights": rows("n{a},n{b},0.{w}", head="a1,b1,score\n"),
    "tuples": rows("({a}, 0) ({b}, 0) {{}}"),
    "bare tuples": rows("({a}, 'x y') ({b}, 'x y')"),
    "nested tuples": rows("(({a}, 1), 0),(({b}, 1), 0),{{'w': 1}}"),
    "several lines": rows('{a},{b},"one\n{b},99\n# ""two"""'),
    "broken attributes": rows("{a} {b} {{'text': 'one\n7 99'}}"),
    "backslashes": rows(r'"\"{a}\", said","\"{b}\", said",1'),
    "folders": rows(r'"C:\{a}\","C:\{b}\"'),
    "double colons": rows("{a}::{b}::0.5::978300760"),
    "double colons with names": rows("n {a}::n {b}::12:00"),
    "hashtags": rows("#t{a},#t{b}"),
    "hashtags with blanks": rows("#t{a} #t{b}"),
    "some hashtags": lambda edges: rows("x{a};x{b}")(edges).replace("x1", "#x1"),
    "weights": rows("{a} {b} {w}.5"),
    "whole weights": rows("{a} {b} {w}"),
    "times last": rows("{a},{b},1700000{t:03}"),
    "bars in ids": rows("sp|P{a}|X sp|P{b}|X"),
    "double colons in ids": rows("std::f{a} std::f{b}"),
    "double colons in a CSV": rows("fe80::{a},fe80::{b}"),
    "arrows between long names": rows("No {a} -> No {b}"),
    "lists of Python": lists("'n{v}': [{list}],", "'n{b}'", ", "),
    "sizes above pairs of names": rows("n{a} n{b}", head="{n} {m}\n"),
    "kinds of edge": rows("n{a} n{b} kind{w}"),
    "a row commented out": lambda edges: rows("{a} {b}")(edges) + "#98 99\n",
}
# These are refused, or read with a warning, in words that hold the given ones.
NAMED = {
    "dense": (dense(), "dense matrix"),
    "dense of reals": (dense(value="{:.18e}"), "dense matrix"),
    "dense with names": (dense(",", label="n{}"), "dense matrix"),
    "dense with numbers": (dense(",", label="{}"), "dense matrix"),
    "dense below its size": (dense(head="{n}\n"), "dense matrix"),
    "dense without gaps": (dense(""), "dense matrix"),
    "edge_index": (transposed(","), "edge_index"),
    "LAD": (lists("{d} {list}", head="{n}\n"), "LAD"),
    "LGL": (lists("# n{v}\n{list}", "n{b} 0.{w}", "\n", both=False), "LGL"),
    "multiline": (lists("{v} {d}\n{list}", "{b} {{}}", "\n", both=False), "multiline"),
    "N-Triples": (rows("<a:{a}> <a:p> <a:{b}> ."), "N-Triples"),
    "Python pairs": (rows("({a}, {b})"), "brackets"),
    "Prolog": (rows("edge({a},{b})."), "brackets"),
    "GDF": (rows("{a},{b}", head="nodedef>name\n0\nedgedef>node1,node2\n"), "GDF"),
    "UCINET": (rows("{a} {b}", head="dl n={n}\nformat = edgelist1\ndata:\n"), "UCINET"),
    "PACE": (rows("{a} {b}", head="c made up\np tw {n} {m}\n"), "DIMACS"),
    "Pajek": (rows("{a} {b}", head="% made up\n*Vertices {n}\n*Edges\n"), "Pajek"),
    "row numbers": (rows("{i},{a},{b}"), "--columns 2,3"),
    "row names": (rows("e{i},n{a},n{b}"), "--columns 2,3"),
    "seconds first": (rows("1700000{t:03} {a} {b}"), "--columns 2,3"),
    "small times first": (rows("{t} {a} {b}"), "--columns 2,3"),
    "dates first": (rows("2024-01-0{w},n{a},n{b}"), "--columns 2,3"),
    "weights first": (rows("0.{w} {a} {b}"), "--columns"),
    "one value first": (rows("7 {a} {b}"), "--columns 2,3"),
    "a relation first": (rows("knows n{a} n{b}"), "--columns 2,3"),
    "a relation between": (rows("{a} 1 {b}"), "--columns 1,3"),
    "SIF with scores": (rows("G{a} pp G{b} 0.{w}"), "SIF"),
    "names with blanks": (rows("Ann{a} Lee Ann{b} Lee"), "--columns"),
    "one name with blanks": (lambda edges: rows("n{a} n{b}")(edges) + "New York n1\n", "more or"),
    "one name with a comma": (lambda edges: rows("n{a},n{b},1")(edges) + "Doe, J,n1,1\n",
                              "more or"),
    "unescaped quotes": (rows('"say "a, b"",{a},{b}'), "quote"),
    "a footer": (lambda edges: rows("{a} {b}")(edges) + "Total 30\n", "no whole number"),
    "missing values": (lambda edges: rows("n{a},n{b}")(edges) + "n1,NULL\n", "missing value"),
    "a hashtag or a comment": (lambda edges: rows("n{a} n{b}")(edges) + "#tag n1\n", "comment"),
    "rounded": (rows("1.2{a:04}E+18,1.2{b:04}E+18"), "rounded by a spreadsheet"),
    "rounded with commas": (rows("1,2{a:04}E+18;1,2{b:04}E+18"), "rounded by a spreadsheet"),
    "rounded by printf": (rows("1.2{a:04}e+07 1.2{b:04}e+07"), "rounded"),
    "cut to 15 digits": (rows("1231600000001{a:02}0000,1231600000001{b:02}0000"), "rounded"),
    "genes as dates": (lambda edges: rows("n{a},n{b}")(edges) + "n1,2-Sep\n", "date"),
    "ids in brackets": (rows("[{a}, 0] [{b}, 0]"), "bracket"),
    "two kinds of vertex": (rows("{a},{b}", head="userId,movieId\n"), "two kinds"),
    "two-sided triples": (lambda edges: rows("u{a} likes i{b}")(edges) + "u1 owns i1\n", "1,3"),
    "vertices above edges": (lambda edges: lists("n{v},Site {v}", head="id,label\n")(edges) +
                             rows("n{a},n{b}", head="source,target\n")(edges), "second table"),
    "TGF": (lambda edges: lists("{v} site")(edges) + rows("{a} {b}", head="#\n")(edges), "Trivial"),
    "a header of plain words": (lambda edges: "who,whom\n" + rows("{a},{b}")(edges).translate(
        str.maketrans("0123456789", "abcdefghij")), "--header"),
    "two graphs": (lambda edges: 2 * tve("t # 0\n")(edges), "2 graphs"),
}
# Without their last lines, these state a size that they do not have.
SIZED = ["tve", "METIS", "METIS 1", "METIS 10", "KONECT", "sizes", "sizes above weights", "SNAP",
         "sizes on two lines", "edges alone", "matrix without its banner", "lists of showg"]


def count(hombound, contents, *flags):
    Path("graph").write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return subprocess.run([hombound.path, "count", "graph", "--format=csv", *(flags or PATTERNS)],
                          capture_output=True, text=True)


def outcome(done):
    """The counts, or else the error or the warnings."""
    warnings = [line for line in done.stderr.splitlines() if line.startswith("warning: ")]
    assert done.returncode in (0, 2), done.stderr
    return done.stderr if done.returncode else "\n".join(warnings) or done.stdout


@pytest.fixture
def plain(hombound, graph, known={}):
    if graph not in known:
        known[graph] = outcome(count(hombound, rows("{a} {b}")(GRAPHS[graph])))
    assert f"0-1,{2 * len(GRAPHS[graph])}\n" in known[graph]
    return known[graph]


@pytest.mark.parametrize("graph", GRAPHS)
def test_formats_give_the_plain_counts_without_a_warning(hombound, graph, plain):
    outcomes = {name: outcome(count(hombound, write(GRAPHS[graph])))
                for name, write in READ.items()}
    assert {name: text for name, text in outcomes.items() if text != plain} == {}


@pytest.mark.parametrize("graph", GRAPHS)
def test_other_files_are_named(hombound, graph):
    outcomes = {name: outcome(count(hombound, write(GRAPHS[graph])))
                for name, (write, _) in NAMED.items()}
    assert {name: text for name, text in outcomes.items() if NAMED[name][1] not in text} == {}


@pytest.mark.parametrize("graph", ["small", "regular"])
def test_a_cut_file_contradicts_its_sizes(hombound, graph):
    cut = {name: lines(READ[name](GRAPHS[graph]).splitlines()[:-4]) for name in SIZED}
    outcomes = {name: outcome(count(hombound, text)) for name, text in cut.items()}
    assert {name: text for name, text in outcomes.items() if " cut" not in text} == {}


def test_formats_are_known_from_the_start_of_a_large_file(hombound):
    edges = random_graph(3, 20000, 60000)
    plain = outcome(count(hombound, rows("{a} {b}")(edges)))
    for name in ("tve", "METIS", "METIS 011 3", "lists", "lists of NetworkX", "SIF", "sizes"):
        assert outcome(count(hombound, READ[name](edges))) == plain, name


def test_the_user_settles_a_doubt(hombound):
    edges = GRAPHS["small"]
    plain = outcome(count(hombound, rows("{a} {b}")(edges)))
    assert outcome(count(hombound, rows("{i} {a} {b}")(edges), "--columns=2,3", *PATTERNS)) == plain
    split_lists = lines(f"{v} {' '.join(map(str, near[at:at + 3]))}"
                        for v, near in enumerate(neighbours(edges)) for at in (0, 3, 6, 9)
                        if near[at:])
    assert "--input-format adjacency" in outcome(count(hombound, split_lists))
    assert outcome(count(hombound, split_lists, "--input-format=adjacency", *PATTERNS)) == plain
    named = READ["write.table"](edges)
    assert outcome(count(hombound, named, "--columns=x,y", *PATTERNS)) == plain
    assert outcome(count(hombound, READ["edges alone"](edges), "--header", *PATTERNS)) == plain
    stale = count(hombound, "# Nodes: 99 Edges: 99\n" + rows("{a} {b}")(edges),
                  "--input-format=edges", *PATTERNS)
    assert stale.stdout == plain and "states 99" in outcome(stale)
    assert "header" in outcome(count(hombound, "a b\n", "--input-format=metis"))
    assert "'metis'" in outcome(count(hombound, "", "--input-format=metsi"))


def test_a_two_sided_network_has_two_id_spaces(hombound):
    edges = GRAPHS["small"]
    apart = outcome(count(hombound, rows("a{a} b{b}")(edges)))
    assert outcome(count(hombound, rows("{a} {b}", 1, "% bip unweighted\n")(edges))) == apart
    assert "K3,0" in apart and order(edges) == 13


@pytest.mark.parametrize("null", ["", "NULL", "\\N"])
@pytest.mark.parametrize("gap", [",", "\t"])
def test_null_keys_join_nothing(hombound, null, gap):
    Path("r").write_text(lines(gap.join(row) for row in [
        ("a", "b"), ("1", "7"), ("2", "7"), ("3", null), ("4", null), ("5", "8")]))
    assert list(hombound.counts("--query=R(a,b), R(c,b)", "--table=R=r").values()) == [5]


def tar_of(kind, name, contents):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w", format=kind) as archive:
        member = tarfile.TarInfo(name)
        member.size = len(contents)
        archive.addfile(member, io.BytesIO(contents))
    return data.getvalue()


def zip_of(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()


def zstd(contents, *flags):
    return subprocess.run(["zstd", *flags], input=contents, capture_output=True, check=True).stdout


def test_archives_of_every_kind_open(hombound):
    text = rows("{a} {b}")(GRAPHS["small"]).encode()
    plain = outcome(count(hombound, text))
    v7 = subprocess.run(["tar", "--format=v7", "-cf", "-", "graph"], capture_output=True).stdout
    for packed in (v7, tar_of(tarfile.PAX_FORMAT, "é/" * 80 + "g", text),
                   tar_of(tarfile.GNU_FORMAT, "g" * 100, text), zstd(text, "--long=31")):
        assert outcome(count(hombound, packed)) == plain
    two = zip_of({"arêtes": text, "дуги": "1 2", "cXtes": text})
    assert "дуги" in outcome(count(hombound, two))
    assert outcome(count(hombound, two, "--member=arêtes", *PATTERNS)) == plain
    in_dos = two.replace(b"cXtes", "côtes".encode("cp437"))
    assert outcome(count(hombound, in_dos, "--member=côtes", *PATTERNS)) == plain


@pytest.mark.parametrize("pack", [bz2.compress, gzip.compress, zstd])
def test_later_streams_are_checked(hombound, pack):
    text = rows("{a} {b}")(GRAPHS["small"]).encode()
    first, second = pack(text[:60]), pack(text[60:])
    assert outcome(count(hombound, first + second + b"\0" * 9)) == outcome(count(hombound, text))
    for damaged in (b"X" + second[1:], second[:2], second[:-3],
                    second[:-9] + b"12345678" + second[-1:]):
        done = count(hombound, first + damaged)
        assert done.returncode == 2 and ("corrupt" in done.stderr or "truncated" in done.stderr)


@pytest.mark.parametrize("contents, name", [
    (zip_of({"[Content_Types].xml": "<a/>", "xl/workbook.xml": "<b/>"}), "Excel workbook"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "Excel workbook"),
    (b"PAR1\x15\x04", "Parquet"), (b"\x93NUMPY\x01\x00", "NumPy"),
    (gzip.compress(b"X\n\0\0\0\3"), "R data"), (b"SQLite format 3\0", "--database"),
    (b"Dhc\n", "graph6"), (b"AdjacencyGraph\n2\n2\n0\n1\n1\n0\n", "Ligra"),
    (b"0,1\n1,2\n0,2\n0,,red\n", "--labels"), (b"5\n7\n9\n", "one field")])
def test_foreign_files_are_refused_by_name(hombound, contents, name):
    done = count(hombound, contents)
    assert done.returncode == 2 and name in done.stderr


def test_endless_blank_lines_are_refused(hombound):
    blanks = gzip.compress((b" " * 999 + b"\n") * 4000) * 1000
    assert "blank lines" in outcome(count(hombound, blanks))


@pytest.mark.parametrize("rest", ['description: "open\nmethods: [star]\n', "description: 'open\n",
                                  'description: "open\nmethods: [star]\nname: "b"\n'])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_open_quote_in_a_config_is_an_error(hombound, rest, encoding):
    Path("c.yaml").write_text('datasets: [file: "é"]\n' + rest, encoding=encoding)
    assert "c.yaml:2: the quote" in hombound("run", "c.yaml", status=2).stderr
