"""Nothing that a method can reach changes the judge, or the next trial."""

import contextlib
import dataclasses
import threading
import types
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohortlib as cl
from cohortlib.methods import Cohort

STUDY = {"seeds": 4, "max_evaluations": 40, "progress": False}


def overwrite(thing, rng, share, seen):
    """Spoil about this share of the arrays, lists and numbers that `thing` leads to."""
    if id(thing) in seen or isinstance(thing, type | str | np.random.Generator | types.ModuleType):
        return
    seen[id(thing)] = thing
    if isinstance(thing, np.ndarray):
        if rng.random() < share:
            with contextlib.suppress(ValueError):  # it is read-only
                thing[...] = rng.choice([-17, 0, 1, 1000])
    elif isinstance(thing, dict | list | tuple):
        for entry in list(thing.values() if isinstance(thing, dict) else thing):
            overwrite(entry, rng, share, seen)
        if not isinstance(thing, tuple) and rng.random() < share:
            thing.clear()
    elif isinstance(thing, types.MethodType | partial):
        overwrite(getattr(thing, "__self__", None) or thing.args, rng, share, seen)
    else:
        for name in [*getattr(thing, "__dict__", ()), *getattr(thing, "__slots__", ())]:
            value = getattr(thing, name)
            overwrite(value, rng, share, seen)
            if isinstance(value, int | float) and rng.random() < share:
                with contextlib.suppress(AttributeError):  # it is fixed
                    setattr(thing, name, rng.choice([-17, 0, 1e9]))


class Vandal:
    """Keeps a memory between calls, and overwrites its search, its scores and its options."""

    def __init__(self, share):
        self.share, self.calls = share, 0

    def __call__(self, search, shift):
        self.calls += 1
        shift += self.calls
        rng, evaluate, report, offset = search.rng, search.evaluate, search.report, shift.copy()
        while True:
            points = rng.uniform(-20, 20, (4, 4)) + offset
            scores = evaluate(points)
            cohort = Cohort.of(points, scores)
            report(cohort)
            overwrite([search, scores, cohort, points], rng, self.share, {})


def vandal_generator(search, shift, share):
    rng = search.rng
    while True:
        shift += 0.1
        points = rng.uniform(-20, 20, (4, 4)) + shift
        overwrite([search, (yield points), points], rng, share, {})


def vandal_penalty(f, violation):
    violation[:] = 0
    return violation


def beam():
    """Its model refuses an illegal design, and reads properties that a method can see too."""
    variables = [
        cl.Real("a", 1, 9),
        cl.Integer("n", 2, 6),
        cl.Choice("c", [0.5, 2, 8], properties={"weight": [1, 3, 9]}),
        cl.Category("k", {"oak": {"price": 2}, "ash": {"price": 3}}),
    ]

    def model(a, n, c, k):
        assert 1 <= a <= 9 and n in range(2, 7)
        assert (c.value, c.weight) in [(0.5, 1), (2, 3), (8, 9)] and k.price in (2, 3)
        return a + n + c.weight * k.price, [10 - a * n, 1 - c.value]

    return cl.Problem(variables, model=model, by_name=True)


def assert_rightly_judged(x, fun, feasible, violation):
    beam().space.encode(x)
    values = beam().evaluate(x)
    assert (fun, feasible, violation) == (values.f[0], values.feasible[0], values.violation[0])


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([0.1, 0.5, 1]), st.booleans(), st.booleans())
def test_a_method_that_overwrites_all_it_can_reach_is_judged_rightly(seed, share, plain, told):
    problem, given_to_model = beam(), []
    method = Vandal(share) if plain else partial(vandal_generator, share=share)
    run = {"rng": seed, "max_evaluations": 30, "shift": np.zeros(4), "x0": [9, 6, 8, 1]}
    model = problem.model
    problem.model = lambda **x: given_to_model.append(model(**x)) or given_to_model[-1]
    if told:
        driven = cl.Optimizer(problem, method, **run)
        while not driven.done:
            driven.tell(problem.evaluate(driven.ask()))
        result = driven.result()
    else:
        result = cl.solve(problem, method, **run)
    assert_rightly_judged(result.x, result.fun, result.feasible, result.violation)
    assert result.nfev == len(given_to_model) == 30
    assert result.fun == min(f for f, g in given_to_model if max(g) <= 0)
    later, untouched = (cl.solve(p, "cbo", rng=0, max_evaluations=30) for p in (problem, beam()))
    assert later.to_dict() == untouched.to_dict()


@settings(max_examples=6)
@given(st.integers(0, 10**6), st.sampled_from([0.1, 0.5, 1]))
def test_the_table_of_such_methods_does_not_depend_on_workers(seed, share):
    methods = {
        "object": {"method": Vandal(share), "shift": np.zeros(4)},
        "generator": {"method": vandal_generator, "shift": np.zeros(4), "share": share},
        "penalty": {"method": "ci-sapf", "penalty": vandal_penalty},
    }
    study = STUDY | {"seeds": range(seed, seed + 3)}
    alone, shared = (
        cl.study.run({"beam": beam()}, methods, workers=n, **study).drop(columns="cpu_seconds")
        for n in (1, 2)
    )
    assert alone.equals(shared)
    for row in alone.itertuples():
        assert_rightly_judged(row.x, row.fun, row.feasible, row.violation)


def test_a_method_may_narrow_its_own_box_and_gains_no_design_by_it():
    def narrowing(search):
        search.space.first[:], search.space.last[:], search.space.discrete[:] = -17, -16, False
        search.evaluate([[-17, 2.5]])

    problem = cl.Problem([cl.Real("a", 1, 9), cl.Integer("n", 1, 9)], sum)
    assert cl.solve(problem, narrowing).x.tolist() == [1, 3]
    with pytest.raises(ValueError, match="read-only"):
        problem.space.first[0] = -17


def tried(search, memory):
    """A trial whose designs depend on how many trials have used this memory."""
    memory.append(1)
    search.evaluate(search.uniform(5) / len(memory))


MEMORY = []


def in_a_global(search):
    tried(search, MEMORY)


def in_a_default(search, memory=[]):  # noqa: B006
    tried(search, memory)


def in_a_closure():
    calls = 0

    def method(search):
        nonlocal calls
        calls += 1
        tried(search, [0] * (calls - 1))

    return method


def in_an_attribute(search):
    tried(search, in_an_attribute.memory)


in_an_attribute.memory = []


class InTheClass:
    memory = []

    def __call__(self, search):
        tried(search, self.memory)


@dataclasses.dataclass
class InTheObject:
    memory: list
    lock: object = None

    def __call__(self, search):
        tried(search, self.memory)


@pytest.mark.parametrize(
    "entry",
    [
        in_a_global,
        in_a_default,
        in_a_closure(),
        in_an_attribute,
        InTheObject([]),
        InTheObject([]).__call__,
        partial(tried, memory=[]),
        {"method": tried, "memory": []},
    ],
)
def test_every_trial_starts_afresh_wherever_the_method_keeps_its_state(mixed, entry):
    trials = cl.study.run({"mixed": mixed}, {"mine": entry}, workers=1, **STUDY)
    first_runs = [cl.solve(mixed, tried, rng=seed, memory=[]) for seed in range(4)]
    assert trials["x"].tolist() == [run.x.tolist() for run in first_runs]


def test_state_on_a_class_is_not_copied_and_so_is_refused(mixed):
    with pytest.raises(ValueError, match="not independent"):
        cl.study.run({"mixed": mixed}, InTheClass(), workers=1, **STUDY)


def test_a_method_that_cannot_be_copied_is_refused_with_the_cause(mixed):
    with pytest.raises(TypeError, match="own copy of InTheObject.*lock"):
        cl.study.run({"mixed": mixed}, InTheObject([], threading.Lock()), workers=1, **STUDY)
