import json
import re

import numpy as np
import pytest

import cohortlib as cl
from cohortlib.datafiles import DATA

STORED = {
    record["id"]: record
    for family in ("design", "integer", "machining")
    for record in json.loads((DATA / "benchmarks" / f"{family}.json").read_bytes())
}
EVERY_ID = cl.benchmarks.names() + cl.benchmarks.variants()


def test_the_forty_are_listed_apart_from_the_variants():
    families = ("truss", "design", "integer", "machining")
    assert [len(cl.benchmarks.names(family)) for family in families] == [10, 11, 17, 2]
    assert len(set(cl.benchmarks.names())) == 40
    assert not set(cl.benchmarks.names()) & set(cl.benchmarks.variants())
    assert set(STORED) <= set(EVERY_ID)


def test_stand_ins_say_so():
    marked = [name for name in EVERY_ID if cl.benchmarks.info(name).evidence == "stand-in"]
    assert marked == ["dynamic", "integer-linear-b"]


@pytest.mark.parametrize("name", EVERY_ID)
def test_best_design_is_legal_feasible_and_gives_its_value(name):
    problem, known = cl.benchmarks.get(name), cl.benchmarks.info(name)
    problem.space.encode(known.best_x)
    values = problem.evaluate(known.best_x)
    assert values.feasible[0]
    assert values.f[0] == pytest.approx(known.best_f, rel=2e-7, abs=0)
    assert problem.maximize == known.maximize


@pytest.mark.parametrize("name", STORED)
def test_stored_points(name):
    problem = cl.benchmarks.get(name)
    for point in STORED[name]["checks"]:
        values = problem.evaluate(point["x"])
        assert values.f[0] == pytest.approx(point["f"], rel=1e-9, abs=1e-20)
        if "g" in point:
            np.testing.assert_allclose(values.g[0], point["g"], rtol=1e-8, atol=1e-9)
        if "feasible" in point:
            x, space = np.array(point["x"]), problem.space
            lowest, highest = space.decode([space.lower, space.upper])
            within_bounds = ((lowest <= x) & (x <= highest)).all()
            assert (values.feasible[0] and within_bounds) == point["feasible"]
    assert list(values.g_names) == STORED[name].get("constraints", list(values.g_names))


@pytest.mark.parametrize("name", STORED)
def test_stored_domains(name):
    kinds = {"real": cl.Real, "int": cl.Integer, "choice": cl.Choice}
    for ours, stored in zip(
        cl.benchmarks.get(name).variables, STORED[name]["variables"], strict=True
    ):
        assert (ours.name, type(ours)) == (stored["name"], kinds[stored["kind"]])
        if stored["kind"] == "choice":
            assert list(ours.values) == stored["values"]
        else:
            assert (ours.lower, ours.upper) == (stored["lo"], stored["hi"])


def test_machining_parameters_change_the_model():
    best = cl.benchmarks.info("turning").best_x
    weak_lathe = cl.machining.Turning(max_power=2.5).problem().evaluate(best)
    standard = cl.benchmarks.get("turning").evaluate(best)
    power = standard.g_names.index("power_rough")
    assert weak_lathe.g[0, power] + 1 == pytest.approx(2 * (standard.g[0, power] + 1))
    with pytest.raises(ValueError, match="teeth must be positive"):
        cl.machining.Milling(teeth=0)


@pytest.mark.parametrize(
    ("word", "ids"),
    [
        ("spring", ["helical-spring"]),
        ("Vessel", ["pressure-vessel", "pressure-vessel-paper"]),
        ("gear train", ["gear-train"]),
        ("welded-beam", [f"welded-beam-{k}{end}" for end in ("", "-paper") for k in (1, 2)]),
    ],
)
def test_part_of_an_id_suggests_every_id_that_contains_it(word, ids):
    for use in (cl.benchmarks.get, cl.benchmarks.info, lambda name: cl.check(name, "1 2")):
        with pytest.raises(ValueError, match="Did you mean") as refusal:
            use(word)
        assert re.findall("'(.*?)'", str(refusal.value)) == [word, *ids]
