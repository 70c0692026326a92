"""Several ranks: on one node over shared memory, and on two nodes over loopback."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

DATASETS = "datasets:\n" + "".join(
    f"  - {{name: g{seed}, generator: rmat, vertices: 4096, edges: {edges}, seed: {seed}}}\n"
    for seed, edges in enumerate([4000, 40000, 6000, 5000, 3000, 2000]))


@pytest.fixture
def mpirun(hombound, monkeypatch):
    if not (hombound.build / "modules/mpi.so").exists():
        pytest.skip("built without MPI")
    for name, value in {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                        "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
                        "OMPI_MCA_plm": "isolated",
                        "OMPI_MCA_btl_vader_single_copy_mechanism": "none"}.items():
        monkeypatch.setenv(name, value)

    def start(ranks, *words):
        return subprocess.Popen(["mpirun", "--oversubscribe", "-n", str(ranks), hombound.path,
                                 *words], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                stderr=subprocess.PIPE, text=True)

    return start


@pytest.fixture
def two_nodes(hombound):
    """A stand-in for ssh gives each address its own daemon and folder, so they share no memory."""
    if not (hombound.build / "modules/mpi.so").exists():
        pytest.skip("built without MPI")
    agent = Path("agent").resolve()
    agent.write_text('#!/bin/sh\nexport TMPDIR="$PWD/node-$1"\nmkdir -p "$TMPDIR"\n'
                     'shift\nexec sh -c "$*"\n')
    agent.chmod(0o755)
    settings = {"plm_rsh_agent": agent, "plm_rsh_no_tree_spawn": 1, "rtc": "^hwloc",
                "oob_tcp_if_include": "lo", "btl_tcp_if_include": "lo"}

    def start(*words):
        return subprocess.Popen(
            ["mpirun", "--allow-run-as-root", "--bind-to", "none", "-H", "127.0.0.2,127.0.0.3",
             *(str(word) for setting in settings.items() for word in ("--mca", *setting)),
             "-n", "2", hombound.path, *words],
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    return start


def finish(job, status=0):
    output, notes = job.communicate(timeout=120)
    assert job.returncode == status, notes
    return output + notes


def test_tables_are_identical_with_1_2_and_3_ranks(hombound, mpirun):
    Path("c.yaml").write_text(DATASETS)
    hombound("run", "c.yaml", "--out=plain")
    for ranks in (1, 2, 3):
        finish(mpirun(ranks, "run", "c.yaml", f"--out={ranks}"))
        assert hombound.tables(str(ranks)) == hombound.tables("plain")
        run = json.loads(Path(f"{ranks}/run.json").read_text())
        assert len(run["ranks"]) == ranks
        assert [dataset["counting_ranks"] for dataset in run["datasets"]] == [1, ranks, 1, 1, 1, 1]


def test_two_nodes_give_the_same_tables(hombound, two_nodes):
    Path("c.yaml").write_text(DATASETS)
    hombound("run", "c.yaml", "--out=plain")
    finish(two_nodes("run", "c.yaml", "--out=nodes"))
    assert hombound.tables("nodes") == hombound.tables("plain")
    run = json.loads(Path("nodes/run.json").read_text())
    assert {dataset["rank"] for dataset in run["datasets"]} == {0, 1}


def test_two_nodes_share_a_batch_of_labelled_patterns(hombound, two_nodes):
    Path("c.yaml").write_text(
        "datasets: [{name: g, generator: rmat, vertices: 512, edges: 5000, seed: 1, labels: 3,\n"
        "            queries: ['0:0-1:1,1-2:2,2-0,2-3', '0:1-1:9', K3, cycle6]}]\n")
    hombound("run", "c.yaml", "--out=plain")
    assert "counting on all 2 ranks" in finish(two_nodes("run", "c.yaml", "--out=nodes"))
    assert hombound.tables("nodes") == hombound.tables("plain")


def test_no_rank_waits_for_the_work_of_rank_0(two_nodes):
    # Rank 0 takes the first data set, and is held there until the pipe is written.
    os.mkfifo("held")
    for name in "abc":
        Path(name).write_text("")
    Path("c.yaml").write_text("datasets: [file: held, file: a, file: b, file: c]\n")
    job = two_nodes("run", "c.yaml")
    next(line for line in job.stderr if "c done" in line)
    Path("held").write_text("1 2\n")
    finish(job)
    run = json.loads(Path("results/c/run.json").read_text())
    assert [dataset["rank"] for dataset in run["datasets"]] == [0, 1, 1, 1]


def test_no_mpi_lets_one_task_of_a_step_work_alone(hombound, monkeypatch):
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "4")
    assert hombound.counts("-", "--no-mpi", input=b"1 2\n")["path3"] == 2
    hombound("--no-mpi", "run", "classic")


def test_ranks_share_one_count_and_print_it_once(hombound, mpirun):
    Path("g").write_text(
        hombound("generate", "rmat", "vertices=512", "edges=5000", "seed=1").stdout)
    for patterns in ([], ["--pattern=cycle6", "--pattern=path9", "--pattern=K23"]):
        job = mpirun(3, "count", "g", *patterns)
        assert job.communicate(timeout=120)[0] == hombound("count", "g", *patterns).stdout
    assert "absent: cannot open" in finish(mpirun(2, "count", "absent"), status=2)


def test_a_killed_rank_ends_the_job_and_the_run_goes_on(hombound, mpirun):
    Path("c.yaml").write_text(DATASETS + "patterns: [K3, house]\nmethods: [adaptive]\nrepeats: 2\n")
    hombound("run", "c.yaml", "--out=plain")
    job = mpirun(2, "run", "c.yaml", "--out=out")
    next(line for line in job.stderr if "done" in line)
    ranks = [int(path.parent.name) for path in Path("/proc").glob("[0-9]*/stat")
             if child_of(path) == job.pid]
    os.kill(max(ranks), signal.SIGKILL)
    job.communicate(timeout=120)
    assert job.returncode != 0 and not Path("out/run.json").exists()
    assert "reused counts" in finish(mpirun(3, "run", "c.yaml", "--out=out"))
    assert hombound.tables("out") == hombound.tables("plain")


def child_of(stat):
    try:
        return int(stat.read_text().rsplit(")", 1)[1].split()[1])
    except OSError:
        return None


def test_without_mpi_a_plain_run_works_and_several_ranks_are_refused(hombound, monkeypatch):
    hombound.path = shutil.copy(hombound.path, "./alone")
    assert hombound.counts("-", input=b"1 2\n")["path3"] == 2
    monkeypatch.setenv("OMPI_COMM_WORLD_SIZE", "2")
    Path("c.yaml").write_text(DATASETS)
    message = hombound("run", "c.yaml", status=2).stderr
    assert "without MPI" in message and "--no-mpi" in message
    assert not Path("results").exists()
