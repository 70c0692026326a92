"""SQL as a user meets it. test_sql_oracle.py has the random queries."""

import csv
import gzip
import io
import random
import sqlite3
from pathlib import Path

import pytest

USERS = """Id,Name,Joined,Karma
1,Ann,2020-01-01 00:00:00,1.5
2,bob,2020-06-01T12:00:00+02:00,
3,Éva,2021-01-01,-2
9007199254740993,ann,,0.1
"""
POSTS = "Id,Owner,Score\n1,1,5\n2,1,-5\n2,1,-5\n3,2,0\n4,,7\n5,9007199254740992,1\n"
JOIN = "SELECT * FROM users u JOIN posts p ON p.owner = u.id"


@pytest.fixture
def db(hombound):
    Path("db").mkdir()
    Path("db/Users.csv").write_text(USERS, encoding="utf-8")
    Path("db/posts.tsv.gz").write_bytes(gzip.compress(POSTS.replace(",", "\t").encode()))
    Path("db/schema.sql").write_text("CREATE TABLE users (id int);")
    return "--database=db"


def bounds(hombound, *words, **options):
    return {row["shape"]: float(row["mixed"]) for row in hombound.rows("bound", *words, **options)}


SIZES = {
    JOIN: 4,
    "SELECT MIN(p.score) FROM USERS U, Posts P WHERE P.OWNER = U.ID AND p.score < 0 LIMIT 1": 2,
    "SELECT * FROM users WHERE id = 9007199254740993": 1,
    "SELECT * FROM users WHERE id = 9007199254740992": 0,
    "SELECT * FROM users WHERE name < 'a'": 1,
    "SELECT * FROM users WHERE name > 'z'": 1,
    "SELECT * FROM users WHERE name LIKE 'a%'": 1,
    "SELECT * FROM users WHERE name ILIKE 'a%'": 2,
    "SELECT * FROM users WHERE joined = '2020-06-01 10:00'": 1,
    "SELECT * FROM users WHERE joined <= '2020-01-01'::timestamp": 1,
    "SELECT * FROM users WHERE joined::date = DATE '2020-06-01'": 1,
    "SELECT * FROM users WHERE extract(year FROM joined) = 2020": 2,
    "SELECT * FROM users WHERE karma = 0.1 AND name <> 'x' || ''": 1,
    "SELECT * FROM users WHERE id = CAST('2' AS bigint) OR id = ANY(ARRAY[1, 7])": 2,
    "SELECT * FROM posts WHERE score = - /* 7 */ (5)": 2,
    "SELECT * FROM posts WHERE owner NOT IN (1, NULL)": 0,
    "SELECT * FROM posts WHERE owner IS DISTINCT FROM 1": 3,
    "SELECT * FROM posts WHERE 1 = 0": 0,
    "SELECT * FROM posts WHERE CASE WHEN score > 0 THEN 1 ELSE 0 END = 1": 3,
    "SELECT * FROM posts WHERE score > (SELECT avg(score) FROM posts)": 3,
    "SELECT * FROM users CROSS JOIN posts": 24,
    "SELECT * FROM users NATURAL JOIN posts": 4,
    "SELECT DISTINCT id FROM users FULL JOIN posts USING (id)": 6,
    "SELECT * FROM users u LEFT JOIN posts p ON p.owner = u.id WHERE p.id IS NULL": 2,
    "SELECT * FROM users u LEFT JOIN posts p ON false": 4,
    "SELECT DISTINCT * FROM posts": 5,
    "SELECT DISTINCT 1 FROM posts": 1,
    "SELECT DISTINCT ON (owner) id FROM posts": 4,
    "SELECT DISTINCT count(*) FROM posts GROUP BY owner": 2,
    "SELECT score AS owner FROM posts GROUP BY owner": 4,
    "SELECT abs(score) AS size FROM posts GROUP BY size": 4,
    "SELECT COUNT(*) FROM (SELECT DISTINCT owner FROM posts) AS owners": 4,
    "SELECT row_number() OVER () FROM posts LIMIT 2": 2,
}


def test_sizes_follow_the_documented_semantics(hombound, db):
    words = [db, *(f"--sql={text}" for text in SIZES)]
    assert dict(zip(SIZES, hombound.counts(*words).values())) == SIZES
    for (text, size), bound in zip(SIZES.items(), bounds(hombound, *words).values()):
        assert size <= bound <= 24, text


@pytest.mark.parametrize("text, place, cause", [
    ("SELECT * FROM usres", "usres", "did you mean 'Users'"),
    ("SELECT * FROM users u WHERE u.karna > 1", "u.karna", "did you mean 'Karma'"),
    ("SELECT * FROM users, posts WHERE id = 1", "id =", "ambiguous"),
    ("SELECT * FROM users, users", "users", "alias"),
    ("SELECT 'é' FROM users WHERE AND", "AND", "syntax error"),
    ("SELECT * FROM users WHERE name = 5", "name", "cannot compare text with a number"),
    ("SELECT * FROM users u, posts p WHERE u.name = p.id", "u.name", "cannot compare"),
    ("SELECT * FROM users WHERE joined > '2020-02-30'", "'2020", "not a timestamp"),
    ("SELECT generate_series(1, 9) FROM users", "generate", "number of rows"),
    ("SELECT id FROM users ORDER BY unnest(ARRAY[1, 2])", "unnest", "number of rows"),
    ("SELECT id FROM users GROUP BY ROLLUP (id)", "ROLLUP", "ROLLUP"),
    ("SELECT id FROM users UNION SELECT 7", "7", "UNION"),
    ("SELECT * FROM users, (SELECT 7) x", "7", "sub-query"),
    ("WITH users AS (SELECT 1) SELECT * FROM users", "users AS", "WITH"),
    ("SELECT DISTINCT user FROM users", "user F", "reserved word"),
    ("SELECT * FROM user", "user", "reserved word"),
    ("DELETE FROM users", "DELETE", "only a SELECT")])
def test_a_refusal_points_at_its_place(hombound, db, text, place, cause):
    done = hombound("bound", db, "--sql", text, status=2)
    assert f"column {text.rindex(place) + 1}: " in done.stderr and cause in done.stderr
    assert not done.stdout


def test_a_script_keeps_its_other_rows(hombound, db):
    Path("all.sql").write_text(f"-- one; two\n4||{JOIN};\nSELECT 'open FROM users;\n"
                               "SELECT * FROM users\n WHERE name = 'a;b';||0\n"
                               "SELECT *\nFROM nobody;\nSELECT * FROM posts")
    done = hombound("count", db, "--queries=all.sql", "--format=csv", status=3)
    assert done.stdout == "shape,true\nall_1,4\nall_2,\nall_3,0\nall_4,\nall_5,6\n"
    assert "all.sql:3: " in done.stderr and "all.sql:7: column 6: unknown table" in done.stderr


def test_limits_are_stated(hombound, db):
    tables = ", ".join(f"users u{i}" for i in range(65))
    star = " ".join(f"JOIN users u{i} USING (id)" for i in range(30))
    for text, limit in [("SELECT * FROM users WHERE id = 1" + "+1" * 100_000, "200 levels"),
                        ("SELECT * FROM users WHERE " + "NOT " * 20_000 + "true", "200 levels"),
                        ("SELECT 1 FROM users" + " UNION SELECT 1" * 5000, "200 levels"),
                        ("SELECT * FROM users WHERE id IN (1" + ",1" * 600_000 + ")", "1048576"),
                        (f"SELECT * FROM {tables}", "at most 64"),
                        (f"SELECT * FROM users {star}", "50000 sub-joins")]:
        Path("large.sql").write_text(text)
        assert limit in hombound("bound", db, "--queries=large.sql", "--sub-queries",
                                 status=2).stderr


def test_explain_names_tables_columns_and_ignored_conditions(hombound, db):
    text = JOIN + " WHERE u.name LIKE 'A%' AND p.score >= 0 AND (u.id + 1) * 2 > p.id ORDER BY 1"
    lines = hombound("bound", db, "--sql", text, "--explain").stdout.splitlines()
    assert any("posts p, filtered on p.Score" in line for line in lines)
    assert [line.split(": ")[1] for line in lines if "ignored" in line] == [
        "u.name LIKE 'A%'", "(u.id + 1) * 2 > p.id"]


def test_types_are_inferred_and_told(hombound, db):
    Path("db/odd.csv").write_text('zip,huge,gaps,quoted,late,none\n01,1,NA,"1",1,\n'
                                  '1,18446744073709551616,2,"",x,\n')
    text = "SELECT * FROM odd, users WHERE zip = '1' AND gaps = 2 AND quoted IS NULL"
    done = hombound("count", db, "--format=csv", "--sql", text)
    assert done.stdout.endswith(",4\n")
    for told in ["Id integer, Name text, Joined timestamp, Karma real", "leading zero", "64 bits",
                 "zip text, huge text, gaps integer, quoted integer, late text, none NULL",
                 "line 3: the column 'late' is text, because of 'x'", "warning: db/odd.csv"]:
        assert told in done.stderr


@pytest.mark.parametrize("values, cause", [
    ("31/01/2024;01/02/24", "dates"), ("31.01.2024 10:00;1.2.2024", "dates"),
    ("Jan 31, 2024;2 October 2024", "dates"), ("2024-Jan-31;2024-Feb-01", "dates"),
    ("１;2;3", "because of '１'"), ("1.2.3;10.0.1", None), ("Mark 2 of 3;May", None)])
def test_text_that_was_meant_as_dates_or_numbers_gets_a_warning(hombound, db, values, cause):
    rows = "".join(f'1,"{value}"\n' for value in values.split(";"))
    Path("db/t.csv").write_text("id,at\n" + rows, encoding="utf-8")
    lines = hombound("count", db, "--sql=SELECT * FROM t").stderr.splitlines()
    warnings = [line for line in lines if line.startswith("warning: ")]
    assert len(warnings) == bool(cause) and all(cause in line for line in warnings)


def test_bad_databases_are_named(hombound, db):
    def error(*words):
        return hombound("count", *words, "--sql", JOIN, status=2).stderr

    assert "absent" in error("--database=absent")
    assert "neither" in error("--database=db/Users.csv")
    Path("cut.db").write_bytes(b"SQLite format 3\0" + bytes(200))
    assert "cut.db" in error("--database=cut.db")
    Path("db/users.tsv").write_text("id\n1\n")
    assert "are both the table" in error(db)


def test_sub_queries_are_the_connected_joins(hombound, db):
    text = JOIN + " JOIN posts q ON q.owner = u.id JOIN posts r ON r.id = q.id WHERE p.id <> q.id"
    assert hombound.counts(db, "--sql", text, "--sub-queries") == {
        "q1/u": 4, "q1/p": 6, "q1/q": 6, "q1/r": 6, "q1/u+p": 4, "q1/u+q": 4, "q1/p+q": 4,
        "q1/q+r": 8, "q1/u+p+q": 4, "q1/u+q+r": 6, "q1/p+q+r": 6, "q1": 6}


def test_a_synopsis_depends_on_no_constant_and_no_thread_count(hombound, db):
    made = set()
    for threads, constant in [(1, 0), (3, 0), (1, 12345)]:
        Path("q.sql").write_text(f"{JOIN} WHERE p.score > {constant} AND u.karma < {constant}")
        hombound("analyze", db, "--queries=q.sql", f"--threads={threads}", "-o", "saved")
        made.add(Path("saved").read_bytes())
    assert len(made) == 1
    assert "did you mean 'Owner'" in hombound("analyze", db, "--join=users.id=posts.onwer", "-o",
                                              "saved", status=2).stderr
    assert "TABLE.COLUMN" in hombound("analyze", db, "--join=id=owner", "-o", "x", status=2).stderr


def test_a_synopsis_of_the_first_format_opens(hombound):
    """Written by: analyze --database db --join users.id=posts.owner --join users.id=posts.id"""
    sample = hombound.source / "harness/tests/samples/sql-1.synopsis"
    words = ["--synopsis", sample, "--sql", JOIN, "--sql", JOIN + " WHERE u.name = 'bob'"]
    assert bounds(hombound, *words) == {"q1": 4, "q2": 1}
    Path("cut").write_bytes(sample.read_bytes()[:-9])
    assert "damaged" in hombound("bound", "--synopsis=cut", "--sql", JOIN, status=2).stderr


def test_an_sqlite_file_gives_its_keys_and_is_left_alone(hombound):
    Path("in").mkdir()
    file = Path("in/my #1?.db")
    database = sqlite3.connect(file)
    database.executescript("""
        PRAGMA journal_mode = WAL;
        CREATE TABLE parent (id INTEGER PRIMARY KEY, name TEXT COLLATE NOCASE, at TEXT);
        CREATE TABLE a (p REFERENCES parent); CREATE TABLE b (p REFERENCES parent (id), odd);
        CREATE VIEW few AS SELECT * FROM a WHERE p = 2;
        INSERT INTO parent VALUES (1, 'x', '2020-01-01 10:00:00'), (2, 'X', '2021-01-01 10:00:00');
        INSERT INTO a VALUES (1), (1), (1), (2);
        INSERT INTO b VALUES (1, 1), (2, ''), (2, 2.5), (2, x'00');""")
    database.close()
    before = file.read_bytes()
    hombound("analyze", "--database", file, "-o", "saved")
    assert bounds(hombound, "--synopsis=saved", "--sql=SELECT * FROM a JOIN b USING (p)") == {
        "q1": 6}
    done = hombound("count", "--database", file, "--format=csv", "--sql=SELECT * FROM few",
                    "--sql=SELECT * FROM parent WHERE name = 'x'",
                    "--sql=SELECT * FROM parent WHERE at < '2020-06-01 00:00:00'::timestamp",
                    "--sql=SELECT * FROM b WHERE odd > 2")
    assert done.stdout == "shape,true\nq1,1\nq2,1\nq3,1\nq4,3\n"
    assert done.stderr.count("warning: ") == 2
    assert list(Path("in").iterdir()) == [file] and file.read_bytes() == before


def write_edges(seed, vertices, count):
    rng = random.Random(seed)
    edges = {(int(vertices * rng.random() ** 2), int(vertices * rng.random() ** 3))
             for _ in range(count)}
    Path("graph").mkdir()
    Path("graph/e.csv").write_text("src,dst\n" + "".join(f"{a},{b}\n" for a, b in sorted(edges)))


@pytest.mark.parametrize("length", [3, 5])
def test_a_cycle_is_as_tight_as_by_query(hombound, length):
    write_edges(length, 150, 900)
    text = "SELECT * FROM " + ", ".join(f"e e{i}" for i in range(length)) + " WHERE " + (
        " AND ".join(f"e{i}.dst = e{(i + 1) % length}.src" for i in range(length)))
    query = ", ".join(f"E(x{i},x{(i + 1) % length})" for i in range(length))
    as_sql = ["--database=graph", "--sql", text]
    as_join = ["--table=E=graph/e.csv", "--query", query]
    assert [*hombound.counts(*as_sql).values()] == [*hombound.counts(*as_join).values()]
    names = ["star", "bistar", "www", "norm", "mixed"]
    methods = [f"--method={name}" for name in names]
    hombound("analyze", "--database=graph", "-o", "saved")
    [theirs] = hombound.rows("bound", *as_join, *methods)
    [ours] = hombound.rows("bound", *as_sql, *methods)
    [saved] = hombound.rows("bound", "--synopsis=saved", "--sql", text, *methods)
    assert all(float(ours[name]) <= float(theirs[name]) * (1 + 1e-6) for name in names)
    assert all(float(saved[name]) <= float(theirs[name]) * (1 + 1e-6) for name in names)


def test_the_time_limit_stops_sqlite(hombound):
    write_edges(1, 150, 900)
    slow = "SELECT * FROM e a, e b, e c, e d, e f WHERE a.src + b.src + c.src + d.src <> f.src"
    rows = hombound.rows("count", "--database=graph", "--time-limit=0.2", "--sql", slow,
                         "--sql=SELECT DISTINCT 1 FROM e")
    assert [row["true"] for row in rows] == ["", "1"]


def test_a_run_takes_a_database_and_keeps_names_as_text(hombound, db):
    with open("q.csv", "w", newline="") as file:
        csv.writer(file).writerows([["name", "sql", "other"], ["=1+1", JOIN, 9]])
    Path("c.yaml").write_text("datasets: [{name: forum, database: db, queries: q.csv}]\n")
    hombound("run", "c.yaml", "--out=out")
    [row] = csv.DictReader(io.StringIO(Path("out/forum.csv").read_text()))
    assert (row["shape"], row["true"], row["mixed"]) == ("'=1+1", "4", "4")
