"""No file of the user's is lost, and no process outlives its study."""

import gzip
import json
import os
import subprocess
import sys
import time

import pytest

import cohortlib as cl
from cohortlib.cli import main

resource = pytest.importorskip("resource")
STUDY = "--methods cbo --seeds 2 --max-evaluations 30 --workers 1"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, ten_bars):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.json").write_text(json.dumps(ten_bars))
    os.link("t.json", "linked.csv")
    assert main(f"study gear-train {STUDY} --out old.jsonl".split()) == 0
    (tmp_path / "old.jsonl.gz").write_bytes(gzip.compress((tmp_path / "old.jsonl").read_bytes()))
    (tmp_path / "good.csv").write_text("a good file")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "command",
    [
        f"study t.json {STUDY} --csv t.json",
        f"study t.json {STUDY} --csv linked.csv",
        f"study t.json {STUDY} --csv old.jsonl",
        f"study t.json {STUDY} --csv old.jsonl.gz",
        f"study t.json {STUDY} --csv new --out ./new",
        "solve t.json --schedule old.jsonl",
        "solve t.json --schedule both.png --plot both.png",
    ],
)
def test_an_input_or_a_stored_run_is_never_replaced(folder, capsys, command):
    before = contents(folder)
    assert main(command.split()) == 2 and "another name" in capsys.readouterr().err
    assert contents(folder) == before


def test_nor_from_python(folder):
    before, truss = contents(folder), cl.truss.load("t.json")
    result = cl.solve(truss.problem(), rng=0, max_evaluations=20)
    for save in (result.to_json, truss.schedule(result.x).to_csv):
        with pytest.raises(ValueError, match="is a study or a checkpoint"):
            save("old.jsonl")
    assert contents(folder) == before


def on_a_full_disk(command, room):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    arguments = [sys.executable, "-B", "-m", "cohortlib", *command.split()]
    return subprocess.run(arguments, preexec_fn=limit, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("command", "printed"),
    [
        ("solve t.json --max-evaluations 30 --schedule good.csv", "A9"),
        (f"study t.json {STUDY} --csv good.csv", "cbo"),
    ],
)
def test_a_full_disk_leaves_the_old_file_whole(folder, command, printed):
    before, run = contents(folder), on_a_full_disk(command, 100)
    assert run.returncode == 2 and "good.csv: File too large" in run.stderr
    assert printed in run.stdout and contents(folder) == before


def test_a_checkpoint_that_fills_the_disk_still_prints_the_design():
    run = on_a_full_disk("solve t.json --checkpoint run.jsonl", 20_000)
    assert run.returncode == 2 and "run.jsonl: File too large" in run.stderr and "A9" in run.stdout


def test_a_replaced_file_keeps_its_link_and_its_mode(folder):
    (folder / "good.csv").chmod(0o600)
    (folder / "link.csv").symlink_to("good.csv")
    assert main(f"study t.json {STUDY} --csv link.csv".split()) == 0
    assert (folder / "good.csv").read_text().startswith("problem,method")
    assert (folder / "good.csv").stat().st_mode & 0o777 == 0o600


def test_the_workers_end_when_their_study_is_killed(folder):
    psutil = pytest.importorskip("psutil")
    command = "study truss-6 --methods cbo --seeds 100000 --workers 2 --out killed.jsonl"
    study = psutil.Popen(
        [sys.executable, "-m", "cohortlib", *command.split()], stderr=subprocess.DEVNULL
    )
    saved = folder / "killed.jsonl"
    while not (saved.exists() and saved.read_bytes().count(b"\n") > 1):
        assert study.poll() is None
        time.sleep(0.05)
    children = study.children(recursive=True)
    study.kill()
    study.wait()

    def alive():
        return [c for c in children if c.is_running() and c.status() != psutil.STATUS_ZOMBIE]

    deadline = time.monotonic() + 120
    while alive() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert len(children) >= 2 and not alive()
