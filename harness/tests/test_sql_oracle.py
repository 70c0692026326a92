"""Random lopsided tables and random queries, with Python's SQLite as the judge."""

import csv
import json
import math
import os
import random
import re
import sqlite3

import pytest

TYPES = {"a": "INTEGER", "b": "INTEGER", "k": "INTEGER", "r": "REAL", "s": "TEXT", "t": "TIMESTAMP"}
WORDS = ["", "a", "A", "ab", "b", "B", "é", "z", "it's", "a,b", "x" * 40, "x" * 40 + "y", "x" * 41]
SEEDS = range(int(os.environ.get("HOMBOUND_SEEDS", 3)))


def value(rng, column, spread):
    number = int(spread * rng.random() ** 3)
    if column == "r":
        return rng.choice([number / 10, float(number), -0.1])
    if column == "s":
        return WORDS[number % len(WORDS)]
    if column == "t":
        return f"2014-{1 + number % 12:02}-{1 + number // 12 % 28:02} {number % 2 * 9:02}:00:00"
    return rng.choice([2**53, 2**53 + 1, -2**63]) if rng.random() < 0.02 else number - 1


def make_tables(rng):
    """One is a set of pairs, one is large enough for bins to hold several values."""
    tables = {}
    for name, rows, spread in [("p", 40, 12), ("q", 25, 8), ("u", rng.choice([0, 1, 9]), 5),
                               ("big", 400, 900)]:
        keys = rng.sample(range(-1, rows + 3), rows)
        tables[name] = [[None if rng.random() < 0.1 else key if column == "k"
                         else value(rng, column, spread) for column in TYPES] for key in keys]
    pairs = {(value(rng, "a", 9), value(rng, "a", 9)) for _ in range(40)}
    tables["e"] = [[a, b, None, None, None, None] for a, b in sorted(pairs)]
    return tables


def store(tables, folder):
    database = sqlite3.connect(folder / "all.db")
    database.execute("PRAGMA synchronous = OFF")
    database.execute("PRAGMA case_sensitive_like = ON")
    (folder / "tables").mkdir()
    for name, rows in tables.items():
        columns = ", ".join(f"{column} {kind}" for column, kind in TYPES.items())
        database.execute(f"CREATE TABLE {name} ({columns}, FOREIGN KEY (a) REFERENCES p (k))")
        database.executemany(f"INSERT INTO {name} VALUES (?, ?, ?, ?, ?, ?)", rows)
        lines = [",".join("" if cell is None else f'"{cell}"' if isinstance(cell, str)
                          else repr(cell) for cell in row) for row in rows]
        (folder / "tables" / f"{name}.csv").write_text("\n".join([",".join(TYPES), *lines, ""]),
                                                       encoding="utf-8")
    database.commit()
    return database


class Queries:
    """What stands between « and » is PostgreSQL's alone, and SQLite does without it."""

    def __init__(self, rng):
        self.rng = rng

    def constant(self, column):
        if self.rng.random() < 0.03:
            return "NULL"
        chosen = value(self.rng, column, self.rng.choice([12, 900]))
        if isinstance(chosen, str):
            cast = self.rng.choice(["", "«::timestamp»" if column == "t" else "«::text»"])
            return "'" + chosen.replace("'", "''") + "'" + cast
        return self.rng.choice([f"{chosen}", f"{chosen}", f"'{chosen}'", f"{chosen + 0.5:f}"])

    def test(self, alias, column, depth=0):
        name, choice = f"{alias}.{column}", self.rng.choice
        one, other, third = (self.constant(column) for _ in range(3))
        maybe_not = choice(["", "NOT "])
        if depth < 2 and self.rng.random() < 0.3:
            left, right = (self.test(alias, column, depth + 1) for _ in range(2))
            return choice([f"({left} OR {right})", f"NOT ({left} AND {right})", f"NOT ({left})",
                           f"(({left}) IS {maybe_not}{choice(['TRUE', 'FALSE'])})"])
        sign = choice(["=", "<>", "!=", "<", "<=", ">", ">="])
        return choice([f"{name} {sign} {one}", f"{name} {sign} {one}", f"{one} {sign} {name}",
                       f"{name} {maybe_not}BETWEEN {one} AND {other}",
                       f"{name} {maybe_not}IN ({one}, {other}, {third})",
                       f"{name} IS {maybe_not}NULL"])

    def equality(self, left, right):
        columns = self.rng.choice(["abk"] * 8 + ["abr", "s", "t"])
        return f"{left}.{self.rng.choice(columns)} = {right}.{self.rng.choice(columns)}"

    def condition(self, aliases):
        one, other = self.rng.choice(aliases), self.rng.choice(aliases)
        if self.rng.random() < 0.8:
            return self.test(one, self.rng.choice(list(TYPES)))
        return self.rng.choice([
            self.equality(one, other), f"{one}.a <> {other}.b", f"{one}.s LIKE 'a%'",
            f"({self.test(one, 'a')} OR {self.test(other, 'b')})", f"{one}.k % 2 = 0",
            f"coalesce({one}.b, 0) = 0", f"{one}.a NOT IN (SELECT k FROM u WHERE k > 1)", "1 = 1",
            f"EXISTS (SELECT 1 FROM q WHERE q.k = {one}.b)", f"{one}.t < {other}.t"])

    def joined(self, tables, nested=False):
        if len(tables) == 1:
            return "{} {}".format(*tables[0])
        cut = self.rng.choice([len(tables) - 1] * 3 + [self.rng.randrange(1, len(tables))])
        left, right = ([alias for _, alias in side] for side in (tables[:cut], tables[cut:]))
        kind = self.rng.choice(["JOIN"] * 5 + ["LEFT JOIN"] * 3 + ["RIGHT JOIN", "FULL JOIN"])
        first, second = self.joined(tables[:cut], nested), self.joined(tables[cut:], True)
        text = f"{first} {kind} {second if len(right) == 1 else f'({second})'}"
        # SQLite finds USING in parentheses ambiguous.
        if len(tables) == 2 and not nested and self.rng.random() < 0.2:
            return f"{text} USING ({self.rng.choice(['a', 'k', 'a, b', 's'])})"
        on = [self.equality(self.rng.choice(left), self.rng.choice(right))
              for _ in range(self.rng.choice([1, 1, 1, 2]))]
        on += [self.condition(left + right) for _ in range(self.rng.choice([0, 0, 1]))]
        return f"{text} ON {' AND '.join(on)}"

    def query(self):
        rng = self.rng
        names = [rng.choice(["p", "p", "q", "q", "e", "e", "u"]) for _ in range(rng.randint(1, 4))]
        if rng.random() < 0.3:
            names[rng.randrange(len(names))] = "big"
        aliases = [f"x{i}" for i in range(len(names))]
        where = [self.condition(aliases) for _ in range(rng.choice([0, 1, 1, 2, 3]))]
        if rng.random() < 0.5:
            source = self.joined(list(zip(names, aliases)))
        else:
            source = ", ".join(f"{name} AS {alias}" for name, alias in zip(names, aliases))
            where += [self.equality(aliases[i], rng.choice(aliases[:i]))
                      for i in range(1, len(names))
                      for _ in range(rng.choice([1, 1, 1, 2, 0 if i == 1 else 1]))]
        rest = f"FROM {source}" + (" WHERE " + " AND ".join(where) if where else "")
        keys = ", ".join(f"{rng.choice(aliases)}.{rng.choice(list(TYPES))}"
                         for _ in range(rng.randint(1, 3)))
        plain = [(f"SELECT {output} {rest}", f"SELECT 1 {rest}")
                 for output in ["COUNT(*)", "*", "MIN(x0.a)"] * 2]
        return rng.choice(plain + [(text, text) for text in [
            f"SELECT DISTINCT {keys} {rest}", f"SELECT DISTINCT «(»{keys}«)» {rest}",
            f"SELECT {keys}, COUNT(*) {rest} GROUP BY {keys}",
            f"SELECT x0.k % 3 {rest} GROUP BY 1 HAVING COUNT(*) > 1",
            f"SELECT x0.a {rest} ORDER BY 1 LIMIT 20 OFFSET 2"]])


def write_queries(path, texts):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["name", "sql"]] + [[re.sub("[«»]", "", text)] * 2
                                                        for text in texts])


def size_in(database, text):
    return database.execute(f"SELECT count(*) FROM ({re.sub('«.*?»', '', text)})").fetchone()[0]


def assert_sound(rows, sizes):
    assert len(rows) == len(sizes)
    for row, size in zip(rows, sizes):
        name = row.pop("shape")
        bounds = [float(bound) for bound in row.values()]
        assert min(bounds) >= size, name
        assert all(a * (1 + 1e-6) >= b for a, b in zip(bounds, bounds[1:])), name


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_are_right_and_bounds_are_sound(hombound, tmp_path, seed):
    rng = random.Random(seed)
    database = store(make_tables(rng), tmp_path)
    queries = [Queries(rng).query() for _ in range(200)]
    sizes = [size_in(database, judged) for _, judged in queries]
    assert sum(size > 0 for size in sizes) > 40
    write_queries("all.csv", [text for text, _ in queries])
    write_queries("few.csv", [text for text, _ in queries[:3]])
    for source in ["tables", "all.db"]:
        rows = hombound.rows("count", "--database", source, "--queries", "all.csv")
        assert len(rows) == len(sizes)
        for row, size in zip(rows, sizes):
            assert int(row["true"]) == size, row["shape"]
    methods = ["--method=star", "--method=mixed"]
    for learnt in [["tables", "--queries=all.csv"], ["tables", "--queries=few.csv"], ["all.db"],
                   ["all.db", "--join=q.a=e.a AND q.b=e.b", f"--max-size={600 * 5**(seed % 4)}"]]:
        hombound("analyze", "--database", *learnt, "-o", "synopsis")
        assert_sound(hombound.rows("bound", "--synopsis=synopsis", "--queries=all.csv", *methods),
                     sizes)


@pytest.mark.parametrize("seed", SEEDS[:1 + len(SEEDS) // 4])
def test_sub_queries_have_sound_bounds(hombound, tmp_path, seed):
    rng = random.Random(seed)
    store(make_tables(rng), tmp_path)
    write_queries("all.csv", [Queries(rng).query()[0] for _ in range(60)])
    words = ["--database=tables", "--queries=all.csv", "--sub-queries"]
    sizes = [int(row["true"]) for row in hombound.rows("count", *words)]
    assert len(sizes) > 120
    assert_sound(hombound.rows("bound", *words), sizes)


def proven_logarithm(certificate):
    """Adds up the certificate's inequalities, and checks that they cover H(all)."""
    if certificate["formulation"] == "sum":
        total = sum(term["multiplicity"] * math.exp(proven_logarithm(term["certificate"]))
                    for term in certificate["terms"])
        return math.log(total) if total else -math.inf
    if any(use["ln_value"] is None for use in certificate["statistics"]):
        return -math.inf
    left = {frozenset(certificate["variables"]): -1.0 if certificate["statistics"] else 0.0}

    def add(weight, *lists):
        key = frozenset(name for names in lists for name in names)
        left[key] = left.get(key, 0) + weight

    for use in certificate["statistics"]:
        for term in use["terms"]:
            add(use["weight"] * term["coefficient"], term["of"], term["given"])
            add(-use["weight"] * term["coefficient"], term["given"])
    for step in certificate["shannon"]:
        for sign, sides in [(-1, "a"), (-1, "b"), (1, "ab"), (1, "")]:
            add(sign * step["weight"], step["given"], *(step[side] for side in sides))
    assert all(weight > -1e-6 for key, weight in left.items() if key)
    return sum(use["weight"] * use["ln_value"] for use in certificate["statistics"])


def test_certificates_prove_their_bounds(hombound, tmp_path):
    rng = random.Random(7)
    store(make_tables(rng), tmp_path)
    write_queries("all.csv", [Queries(rng).query()[0] for _ in range(150)])
    rows = json.loads(hombound("bound", "--database=tables", "--queries=all.csv",
                               "--format=json").stdout)
    assert len(rows) == 150
    for row in rows:
        proven = math.exp(proven_logarithm(row["certificates"]["mixed"]))
        assert proven * (1 - 1e-6) - 1 <= row["bounds"]["mixed"] <= proven * (1 + 1e-6)
