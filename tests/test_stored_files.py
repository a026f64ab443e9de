"""Files of every format version keep opening. Never regenerate those in tests/stored."""

import shutil
from pathlib import Path

import pytest

import cohortlib as cl

STORED = Path(__file__).parent / "stored"


def test_a_version_1_truss():
    truss = cl.truss.load(STORED / "truss-v1.json")
    assert truss.analyse([30, 19.9, 15.5, 7.22, 22, 22]).weight == pytest.approx(4962.0967)


def test_a_version_1_study_loads_and_resumes(tmp_path):
    path = shutil.copy(STORED / "study-v1.jsonl", tmp_path)
    stored = cl.study.load(path)
    assert stored["seed"].tolist() == [0, 1] and stored["nfev"].tolist() == [50, 50]
    resumed = cl.study.run(["three-bar"], ["ci-sapf"], 3, max_evaluations=50, path=path, workers=1)
    assert len(resumed) == 3 and resumed[:2].equals(stored)


def test_a_version_1_checkpoint_resumes(tmp_path):
    path = shutil.copy(STORED / "checkpoint-v1.jsonl", tmp_path)
    problem = cl.benchmarks.get("three-bar")
    run = cl.Optimizer(problem, "ci-sapf", rng=0, max_evaluations=100, checkpoint=path)
    assert run.nfev == 30 and not run.done
