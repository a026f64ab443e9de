"""A reader's trials beside the stored contest."""

import pandas as pd
import pytest

import cohortlib as cl

PROBLEMS = ["truss-6", "i-beam"]
STUDY = {"max_evaluations": 5000, "workers": 1, "progress": False}
STORED = {"ci-refine", "ci-spf", "ci-sapf", "cbo", "ci-sapf-cbo"}
STORED |= {"pycma", "SciPy DE", "pymoo DE", "pymoo GA"}


def blind(search):
    while True:
        search.evaluate(search.uniform(1000))


@pytest.fixture(scope="module")
def trials():
    return cl.study.run(PROBLEMS, {"blind": {"method": blind}, "ci-sapf-cbo": {}}, 10, **STUDY)


def test_random_search_comes_below_our_solver(trials):
    board = cl.study.scoreboard(trials)
    assert set(board.successes.index) == STORED | {"blind", "ci-sapf-cbo (yours)"}
    assert board.successes.loc["ci-refine"].tolist() == [20, 1, 1, 2]
    assert board.successes.loc["blind", "solved"] == 0
    assert board.tests.loc["blind", "ci-refine"].tolist() == [0, 0, 2]
    assert (board.profile.diff().iloc[1:] >= 0).all(axis=None)
    assert board.profile.iloc[-1].to_dict() == board.successes["solved"].to_dict()
    assert len(board.plot().lines) == len(board.successes) and "blind" in str(board)


def test_a_stored_method_ties_with_itself_on_other_seeds(trials):
    tests = cl.study.scoreboard(trials).tests
    assert tests.loc["ci-sapf-cbo (yours)", "ci-sapf-cbo"].tolist() == [0, 2, 0]
    assert tests.loc["ci-sapf-cbo (yours)", "blind"].tolist() == [2, 0, 0]


def test_the_stored_trials_are_those_that_a_study_makes():
    """So a repeated design, say, costs both sides the same."""
    stored = pd.read_csv(cl.datafiles.DATA / "results" / "scoreboard-ci-sapf-cbo.csv")
    stored = stored[stored.problem == "truss-6"]
    again = cl.study.run(["truss-6"], ["ci-sapf-cbo"], stored.seed.tolist(), **STUDY)
    assert again.nfev_to_best_known.fillna(5000).tolist() == stored.evaluations.tolist()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda t: t.assign(max_evaluations=2000), "budget of 5,000, but yours had 2,000"),
        (lambda t: t.assign(problem=t.problem + "-paper"), "not one of the paper's 40"),
        (lambda t: t.assign(best_known=1.0), "not one of the paper's 40"),
        (lambda t: t.iloc[1:], "same number of trials"),
        (cl.study.summarise, "table of trials"),
    ],
)
def test_an_unfair_comparison_is_refused(trials, spoil, message):
    with pytest.raises(ValueError, match=message):
        cl.study.scoreboard(spoil(trials))
