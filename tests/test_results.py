"""The stored results still describe this library."""

import json

import numpy as np
import pytest

import cohortlib as cl
from cohortbook import evidence


def test_every_stored_design_gives_its_stored_value_and_feasibility():
    trials = evidence.trials()
    assert set(cl.benchmarks.names()) <= set(trials["problem"])
    assert (trials.groupby(["problem", "method"]).size() == 30).all()
    for name, rows in trials.groupby("problem"):
        problem, designs = cl.benchmarks.get(name), np.array(rows["x"].tolist())
        values = problem.evaluate(designs)
        np.testing.assert_allclose(values.f, rows["fun"], rtol=1e-10, err_msg=name)
        np.testing.assert_array_equal(values.feasible, rows["feasible"], err_msg=name)
        for design in designs[::30]:
            problem.space.encode(design)


def test_no_stored_trial_beats_a_best_known_value():
    feasible = evidence.trials().query("feasible")
    gain = np.where(feasible["maximize"], 1, -1) * (feasible["fun"] - feasible["best_known"])
    assert (gain <= 1e-6 * feasible["best_known"].abs()).all()


def test_the_lowest_pseudo_objectives_belong_to_their_designs():
    for row in evidence.results("lowest-phi").itertuples():
        problem = cl.benchmarks.get(row.problem)
        values = problem.evaluate(json.loads(row.x))
        f = -values.f[0] if problem.maximize else values.f[0]
        assert f + abs(f) * values.violation[0] == pytest.approx(row.phi, rel=1e-9)


def test_the_readme_quotes_the_stored_results(root):
    readme = (root / "README.md").read_text(encoding="utf-8")
    names = cl.benchmarks.names()
    runs = evidence.results("comparison-*").query("problem in @names")
    reliable = (runs.pivot_table("solved", "problem", "solver", "sum") >= 27).sum()
    assert f"{sum(map(evidence.beyond_best_known, names))} are better than any known" in readme
    assert f"solves {reliable['ci-refine']} of the 40 problems in at least 27 of 30" in readme
    assert f"does so on {reliable.drop('ci-refine').max()}." in readme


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
