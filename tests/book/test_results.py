"""The stored results still describe this library."""

import json

import numpy as np
import pytest

import cohortlib as cl
from cohortbook.findings import evidence, verdicts


def test_every_stored_design_gives_its_stored_value_and_feasibility():
    trials = evidence.trials()
    assert set(cl.benchmarks.names()) <= set(trials["problem"])
    assert (trials.groupby(["problem", "method"]).size() == 30).all()
    for name, rows in trials.groupby("problem"):
        problem, designs = evidence.problem(name), np.array(rows["x"].tolist())
        values = problem.evaluate(designs)
        np.testing.assert_allclose(values.f, rows["fun"], rtol=1e-10, err_msg=name)
        np.testing.assert_array_equal(values.feasible, rows["feasible"], err_msg=name)
        for design in designs[::30]:
            problem.space.encode(design)


def test_no_stored_trial_beats_a_best_known_value():
    feasible = evidence.trials().query("feasible").dropna(subset="best_known")
    gain = np.where(feasible["maximize"], 1, -1) * (feasible["fun"] - feasible["best_known"])
    assert (gain <= 1e-6 * feasible["best_known"].abs()).all()


def test_the_lowest_pseudo_objectives_belong_to_their_designs():
    for row in evidence.results("lowest-phi").itertuples():
        problem = cl.benchmarks.get(row.problem)
        values = problem.evaluate(json.loads(row.x))
        f = -values.f[0] if problem.maximize else values.f[0]
        assert f + abs(f) * row.scale * values.violation[0] == pytest.approx(row.phi, rel=1e-9)


def test_the_hybrid_comes_as_near_as_the_paper_s_did():
    gaps = evidence.median_gaps()
    near = (gaps.loc[evidence.IN_PERCENT] <= 0.01).sum()
    assert near["ci-sapf-cbo"] >= 16 and near["ci-sapf-cbo + auto"] >= 19
    assert gaps["ci-sapf-cbo + auto"].notna().all()


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("truss-6", verdicts.MATCHED),
        ("monotone-1", verdicts.UNDERCUT),
        ("i-beam", verdicts.EXPLAINED),
        ("truss-10-case1", verdicts.EXPLAINED),
        ("truss-25-case1", verdicts.LOOSENED),
        ("truss-45", verdicts.NOT_REACHED),
        ("dynamic", verdicts.UNJUDGED),
    ],
)
def test_one_verdict_of_each_kind(name, kind):
    assert verdicts.verdict(name)["kind"] == kind


def test_the_readme_quotes_the_stored_results(root):
    readme = (root / "README.md").read_text(encoding="utf-8")
    names = cl.benchmarks.names()
    runs = evidence.results("comparison-ci-refine").query("problem in @names")
    reliable = (runs.pivot_table("solved", "problem", "solver", "sum") >= 27).sum()
    assert f"{sum(map(evidence.beyond_best_known, names))} are better than any known" in readme
    checked, fitted = verdicts.groups().value_counts()[[verdicts.CROSS_CHECKED, verdicts.FITTED]]
    assert f"the cause for {checked}, and can suggest a cause for {fitted} more" in readme
    assert checked == len(verdicts.ALSO_GIVES)
    assert reliable["ci-refine"] == 40 and "each of the 40 problems in at least 27 of 30" in readme


@pytest.mark.parametrize(
    ("value", "printed", "maximize", "expected"),
    [
        (4962.0967, "4962.09", False, True),
        (5490.7379, "5490.60", False, False),
        (17, "16", False, False),
        (15, "16", True, False),
        (16, "16", True, True),
        (0.00662596, "66.26e-4", False, True),
        (2.3e-11, "2.7e-12", False, False),
        (np.nan, "1", False, False),
    ],
)
def test_reaching_a_printed_figure(value, printed, maximize, expected):
    assert evidence.reaches(value, printed, maximize) == expected
