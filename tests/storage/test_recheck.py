"""A resumed run never calls a design feasible on values that today's model contradicts."""

import itertools
import json
import re
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, NonlinearConstraint

import cohortlib as cl
from cohortlib.cli import main
from cohortlib.run.registry import METHODS

PLANE = [cl.Real("x", 0, 10), cl.Integer("y", 0, 10)]
RUN = {"rng": 0, "max_evaluations": 60}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.jsonl"


def in_a_class(least, folder):
    class Limits:
        total = least

        def shortfall(self, x):
            return self.total - x.sum()

        def __call__(self, x):
            return self.shortfall(x)

    return Limits()


def in_a_frame(least, folder):
    limits = pd.DataFrame({"least": [least]})
    return lambda x: limits["least"][0] - x.sum()


def in_a_file(least, folder):
    (folder / "limit").write_text(repr(least))
    return lambda x: float((folder / "limit").read_text()) - x.sum()


#: Ways to say that x + y must be at least `least`.
HIDING_PLACES = [
    in_a_class,
    in_a_frame,
    in_a_file,
    lambda least, _: lambda x, limits=[least]: limits[0] - x.sum(),
    lambda least, _: [LinearConstraint([[1, 1]], least)],
    lambda least, _: [NonlinearConstraint(np.sum, least, np.inf)],
    lambda least, _: lambda x: 1.0 if x.sum() < least else -1.0,
    lambda least, _: lambda x: max(least - x.sum(), 0),
]


@settings(max_examples=150)
@given(
    st.sampled_from(HIDING_PLACES),
    st.sampled_from(list(METHODS)),
    st.lists(st.floats(1, 19), min_size=2, max_size=3),
    st.sampled_from([0, 40]),
    st.sampled_from([0, 0.01]),
    st.sampled_from([None, 25]),
)
def test_a_changed_limit_gives_no_wrong_feasible(hide, method, limits, more, noise, target):
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
        folder = Path(name)
        for k, least in enumerate(limits):
            problem = cl.Problem(
                PLANE, lambda x: x @ [1, 2] + noise * rng.random(), hide(least, folder)
            )
            run = {"max_evaluations": 60 + k * more, "checkpoint": folder / "run", "target": target}
            before = (folder / "run").read_bytes() if k else b""
            try:
                result = cl.solve(problem, method, rng=0, **run)
            except ValueError as error:
                assert "another model" in str(error) and (folder / "run").read_bytes() == before
            else:
                assert result.feasible == problem.evaluate(result.x).feasible[0]
                assert result.feasible or result.status != "target"


def test_a_roof_with_a_tightened_slenderness_limit_is_refused(root, tmp_path, path, capsys):
    roof = json.loads((root / "tests/sections/inputs/roof.json").read_text())
    roof["sections"] = list(range(100, 3001, 100))

    def solve(limit, *more):
        (tmp_path / "roof.json").write_text(json.dumps(roof | {"slenderness_limit": limit}))
        command = ["solve", str(tmp_path / "roof.json"), "--max-evaluations", "400", "--json"]
        return main([*command, *more]), *capsys.readouterr()

    assert json.loads(solve(400, "--checkpoint", str(path))[1])["fun"] == pytest.approx(98.57, 1e-4)
    before = path.read_bytes()
    status, out, err = solve(120, "--checkpoint", str(path))
    assert (status, out) == (2, "") and "another model" in err and "to 1.429563" in err
    assert path.read_bytes() == before
    assert json.loads(solve(120)[1])["fun"] == pytest.approx(234.5, abs=0.05)


@pytest.mark.parametrize("opener", [cl.solve, cl.Optimizer])
@pytest.mark.parametrize(("then", "now"), [(3, 6), (6, 3)])
def test_another_limit_is_refused_with_a_way_to_start_anew(path, opener, then, now):
    def problem(load):
        return cl.Problem([cl.Real("a", 1, 10)], sum, lambda x: load / x[0] - 1)

    first = cl.solve(problem(then), checkpoint=path, **RUN)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="another model") as refusal:
        opener(problem(now), checkpoint=path, **RUN)
    start = json.loads(re.search(r"x0=(\[.*\])", str(refusal.value))[1])
    assert path.read_bytes() == before and start == first.x.tolist()
    assert cl.solve(problem(now), x0=start, **RUN).fun == pytest.approx(now)
    assert cl.solve(problem(then), checkpoint=path, **RUN).fun == first.fun


@pytest.mark.parametrize("kind", ["checkpoint", "study"])
def test_a_new_price_is_refused_though_the_best_design_does_not_pay_it(path, kind):
    def run(price):
        metal = cl.Category("metal", {"steel": {"price": 3.6}, "aluminium": {"price": price}})
        problem = cl.Problem([metal], lambda metal: metal.price, by_name=True)
        if kind == "checkpoint":
            return cl.solve(problem, checkpoint=path, **RUN).fun
        return cl.study.run({"p": problem}, "cbo", 1, path=path, workers=1, progress=False).fun[0]

    assert run(5) == run(5) == 3.6
    with pytest.raises(ValueError, match="the properties of 'metal' have changed"):
        run(1.5)


def test_so_is_one_that_the_model_looks_up(path):
    def run(price):
        prices = {"steel": 3.6, "aluminium": price}
        problem = cl.Problem(
            [cl.Category("metal", list(prices))], lambda metal: prices[metal], by_name=True
        )
        return cl.solve(problem, checkpoint=path, **RUN).fun

    assert run(5) == run(5) == 3.6
    with pytest.raises(ValueError, match="objective of a stored design changed, from 5 to 1.5"):
        run(1.5)


@pytest.mark.parametrize("has_data", [True, False])
def test_a_study_with_absolute_tolerances_goes_on_only_with_those(path, has_data):
    def study(**tolerances):
        shaft = cl.Problem(
            [cl.Real("d", 0.001, 0.05)], sum, lambda x: 5e-10 - x[0] ** 4 / 20, **tolerances
        )
        return cl.study.run(
            {"shaft": shaft},
            "ci-sapf",
            2,
            max_evaluations=200,
            path=path,
            workers=1,
            progress=False,
        )

    absolute = {"tolerance": 1e-9, "equality_tolerance": 1e-4}
    first = study(**absolute)
    if not has_data:  # as earlier releases wrote it
        path.write_text(re.sub(r'"data":\{.*?\},', "", path.read_text()))
    with pytest.raises(ValueError, match="tolerances"):
        study()
    assert study(**absolute).fun.equals(first.fun) and first.fun.max() < 0.005


def test_another_number_of_constraints_is_refused(path):
    cl.solve(cl.Problem(PLANE, sum, lambda x: [-1]), checkpoint=path, **RUN)
    with pytest.raises(ValueError, match="the number of constraints changed from 1 to 2"):
        cl.solve(cl.Problem(PLANE, sum, lambda x: [-1, -1]), checkpoint=path, **RUN)


@pytest.mark.filterwarnings("error")
def test_what_does_not_change_the_values_gives_no_warning(path):
    def problem(docstring):
        state = {"calls": 0, "started": time.time(), "folder": tempfile.mkdtemp(dir=path.parent)}

        def model(x):
            state["calls"] += 1
            return x.sum(), 4 - x[0]

        model.__doc__ = docstring
        return cl.Problem(PLANE, model=model)

    first, again = (cl.solve(problem(text), checkpoint=path, **RUN) for text in ("A", "B"))
    assert again.to_dict() == first.to_dict()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(20))
def test_a_noisy_model_resumes_unless_it_has_changed_by_more_than_its_noise(path, seed):
    rng = np.random.default_rng(seed)

    def run(least, budget):
        def model(x):
            noise = 0.05 * rng.standard_normal(2)
            return x.sum() + noise[0], least - x.sum() + noise[1]

        problem = cl.Problem(PLANE, model=model)
        return cl.solve(problem, "ci-sapf", rng=0, max_evaluations=budget, checkpoint=path)

    first, again, longer = (run(4, budget) for budget in (100, 100, 300))
    assert again.to_dict() == first.to_dict() and longer.nfev == 300 and longer.feasible
    with pytest.raises(ValueError, match="another model"):
        run(7, 300)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("failure", [lambda: np.nan, lambda: 1 / 0])
def test_a_model_that_fails_once_resumes(path, failure):
    calls = itertools.count(1)
    problem = cl.Problem(PLANE, lambda x: failure() if next(calls) == 61 else x.sum())
    first, again = (cl.solve(problem, checkpoint=path, **RUN) for _ in "12")
    assert again.to_dict() == first.to_dict() and next(calls) == 63


def test_the_check_is_outside_the_budget_and_can_be_turned_off(path):
    calls = []
    problem = cl.Problem(PLANE, lambda x: calls.append(x) or x.sum())
    first = cl.solve(problem, checkpoint=path, **RUN)
    assert cl.solve(problem, checkpoint=path, recheck=False, **RUN).nfev == len(calls) == 60
    assert cl.Optimizer(cl.Problem(PLANE), checkpoint=path, **RUN).nfev == len(calls) == 60
    assert cl.solve(problem, checkpoint=path, **RUN).nfev == 60
    assert len(calls) == 61 and calls[-1].tolist() == first.x.tolist()


def test_a_study_checks_every_stored_design(path):
    def study(forbidden):
        problem = cl.Problem(PLANE, sum, lambda x: 1.0 if x.tolist() == forbidden else -1.0)
        settings = {"max_evaluations": 20, "workers": 1, "progress": False}
        return cl.study.run({"plane": problem}, ["ci-sapf"], 3, path=path, **settings)

    for design in study(None)["x"]:
        with pytest.raises(ValueError, match="another model"):
            study(design)


def priced(p, scale=1.0):
    """Its optimum is 6 sqrt(p), for p up to 11."""
    variables = [cl.Real("a", 0, 10), cl.Real("b", 0, 10)]
    return cl.Problem(variables, lambda x: scale * (p * x[0] + x[1]), lambda x: 1 - x.prod() / 9)


def test_a_tiny_objective_that_grows_is_noticed(path):
    cl.solve(priced(1, scale=1e-12), checkpoint=path, **RUN)
    with pytest.raises(ValueError, match="another model"):
        cl.solve(priced(1, scale=50e-12), checkpoint=path, **RUN)


def drawing(search):
    while True:
        search.evaluate(search.uniform(7))


@settings(max_examples=60)
@given(
    st.sampled_from([*METHODS, drawing]),
    st.lists(st.sampled_from([0, 1, 23, 90]), min_size=2, max_size=6),
    st.sampled_from([{}, {"patience": 40}, {"target": 9}]),
    st.booleans(),
    st.integers(0, 100),
)
def test_reopening_a_finished_run_never_changes_its_answer(method, increases, limits, whole, seed):
    kind, budget = cl.Integer if whole else cl.Real, 20
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder) / "run.jsonl"
        for more in increases:
            problem, budget = priced(9), budget + more
            problem.variables = [kind(name, 0, 10) for name in "ab"]
            run = {"rng": seed, "max_evaluations": budget, "checkpoint": path, **limits}
            first = cl.solve(problem, method, **run)
            stored = path.read_bytes()
            again = cl.solve(problem, method, **run)
            assert first.fun == problem.evaluate(first.x).f[0] and first.nfev <= budget
            for field in ("x", "fun", "feasible", "nfev", "status", "improvements"):
                np.testing.assert_array_equal(getattr(again, field), getattr(first, field))
            assert path.read_bytes() == stored
