"""`check` gives each design that the paper prints the verdict that the chapters give it."""

import json

import pytest

import cohortlib as cl
from cohortbook.findings import evidence

OWN = ["CI-SAPF", "CI-SAPF-CBO", "CBO"]
INFEASIBLE = {
    "integer-linear-a": OWN,
    "mixed-discrete": OWN,
    "monotone-1": OWN,
    "monotone-2": OWN,
    "monotone-3": ["CI-SAPF"],
    "monotone-5": OWN,
    "monotone-6": OWN,
    "milling": OWN,
    "turning": [*OWN, "GA", "SA", "PSO", "HGSS"],
}
PRINTED = list(evidence.published().dropna(subset="x").itertuples())


@pytest.mark.parametrize("row", PRINTED, ids=lambda row: f"{row.problem} {row.method}")
def test_a_printed_design(row):
    if row.problem == "transportation" and row.method in OWN:
        with pytest.raises(ValueError, match="9 variables .* 8 values"):
            cl.check(row.problem, row.x)
        return
    design = evidence.turning_design(json.loads(row.x)) if row.problem == "turning" else row.x
    verdict = cl.check(row.problem, design)
    assert verdict.feasible == (row.method not in INFEASIBLE.get(row.problem, []))
    if verdict.feasible:
        misvalued = row.problem == "knapsack" and row.method in OWN
        assert (abs(verdict.fun - row.best) > 0.01) == misvalued
    else:
        assert verdict.violated and verdict.rounding is False
