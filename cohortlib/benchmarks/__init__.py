"""The paper's 40 problems, with their best known designs and the evidence for each.

`get` returns a bare `Problem`. What is known about it stays in `info`, out of any solver's
sight.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from cohortlib import checks
from cohortlib.benchmarks import design, integer
from cohortlib.benchmarks.altered import ALTERED
from cohortlib.datafiles import DATA
from cohortlib.machining import Milling, Turning
from cohortlib.problem import Array, Problem
from cohortlib.truss import Truss, load

__all__ = ["Benchmark", "get", "info", "larger", "names", "truss", "variants"]

SOLVED_WITHIN = 1e-4
_TRUSSES = (
    "6", "10-case1", "10-case2", "25-case1", "25-case2", "38", "45", "52", "72-case1", "72-case2"
)  # fmt: skip
_EXTRA = "truss-25-classic"
_LARGER = ["truss-45-iscso2015", "truss-47", "truss-120", "truss-160", "truss-200"]
_FAHIM, _TSAI, _BELL = "Srivastava & Fahim 2001", "Tsai, Li & Hu 2002", "Lawler & Bell 1966"

# Each problem's origin and its builder. The origins are credited, not consulted.
_DESIGN: dict[str, tuple[str, Callable[[], Problem]]] = {
    "stepped-cantilever": ("Thanedar & Vanderplaats 1995", design.stepped_cantilever),
    "pressure-vessel": ("Sandgren 1990; Kannan & Kramer 1994", design.pressure_vessel),
    "speed-reducer": ("Golinski 1973", design.speed_reducer),
    "concrete-beam": ("Amir & Hasegawa 1989", design.concrete_beam),
    "welded-beam-1": ("Coello 2000", design.welded_beam_1),
    "welded-beam-2": ("Deb & Goyal 1996; Datta & Figueira 2011", design.welded_beam_2),
    "clutch-brake": ("Osyczka 2002; Deb & Srinivasan 2005", design.clutch_brake),
    "helical-spring": ("Sandgren 1990", design.helical_spring),
    "i-beam": ("Gold & Krishnamurty 1997", design.i_beam),
    "cantilever": ("Svanberg 1987", design.cantilever),
    "gear-train": ("Sandgren 1990", design.gear_train),
}
_INTEGER: dict[str, tuple[str, Callable[[], Problem]]] = {
    "dynamic": (f"in place of {_FAHIM}", integer.dynamic),
    "transportation": (_FAHIM, integer.transportation),
    "multistage": (_FAHIM, integer.multistage),
    "rosen-suzuki": (f"{_FAHIM}; Hock-Schittkowski problem 43", integer.rosen_suzuki),
    "knapsack": (f"{_FAHIM}; lp_solve example 6", integer.knapsack),
    "integer-linear-a": (_FAHIM, integer.integer_linear_a),
    "integer-linear-b": (f"in place of {_FAHIM}", integer.integer_linear_b),
    "nonconvex-1": (_TSAI, partial(integer.nonconvex, lower=1)),
    "nonconvex-2": (_TSAI, partial(integer.nonconvex, lower=0)),
    "mixed-discrete": (_TSAI, integer.mixed_discrete),
    "three-bar": ("Shin, Gürdal & Griffin 1990", integer.three_bar),
    "monotone-1": (_BELL, integer.monotone_1),
    **{f"monotone-{k}": (_BELL, partial(integer.monotone, k)) for k in range(2, 7)},
}
_MACHINING: dict[str, tuple[str, Callable[[], Problem]]] = {
    "turning": ("Chen & Tsai 1996", Turning().problem),
    "milling": ("Sonmez et al. 1999; Rao & Pawar 2010", Milling().problem),
}
_WRITTEN = _DESIGN | _INTEGER | _MACHINING
FAMILIES = {
    "truss": [f"truss-{name}" for name in _TRUSSES],
    "design": list(_DESIGN),
    "integer": list(_INTEGER),
    "machining": list(_MACHINING),
}


@dataclass(frozen=True)
class Benchmark:
    """What is known of a problem.

    `evidence` rates the definition. *proved*: verified, and the optimum is established.
    *verified*: a published design gives its published value. *matched*: rebuilt, and the
    optimum agrees with a published one. *reconstructed*: parts are inferred. *stand-in*:
    made up to fit the paper's table, and not the original.

    `published` lists the designs of a larger truss from the literature. Each has its `method`,
    `x` and `published_f`, and its `evidence` says whether those are only recalled.
    """

    id: str
    family: str
    evidence: str
    source: str
    note: str
    maximize: bool
    best_x: Array
    best_f: float
    parent: str | None = None
    change: str = ""
    published: tuple[dict[str, Any], ...] = ()

    @property
    def target(self) -> float:
        """The value that counts as solving the problem, 0.01% short of the best known."""
        return target_near(self.best_f, self.maximize)


def target_near(best_f: float, maximize: bool = False) -> float:
    """The worst value that is within 0.01% of the best known."""
    slack = SOLVED_WITHIN * abs(best_f)
    return best_f - slack if maximize else best_f + slack


def names(family: str | None = None) -> list[str]:
    """The ids of the paper's 40 problems, or of one family: truss, design, integer, machining."""
    if family is None:
        return [name for members in FAMILIES.values() for name in members]
    if family not in FAMILIES:
        raise ValueError(checks.unknown("family", family, FAMILIES))
    return list(FAMILIES[family])


def variants() -> list[str]:
    """The ids beyond the 40: the `-paper` edits, and the classic 25-bar truss."""
    return [*(f"{parent}-paper" for parent in ALTERED), _EXTRA]


def larger() -> list[str]:
    """The ids of five larger trusses from the literature, which are not in the paper."""
    return list(_LARGER)


def is_id(name: str) -> bool:
    """Whether `name` is a benchmark's id rather than a file. If it is neither, say so."""
    ids = names() + variants() + larger()
    if name not in ids and not Path(name).exists() and name == Path(name).stem:
        raise ValueError(checks.unknown("benchmark or file", name, ids))
    return name in ids


def _require_known(name: str) -> None:
    if name not in (known := names() + variants() + larger()):
        raise ValueError(checks.unknown("benchmark", name, known))


def get(name: str) -> Problem:
    """The problem with this id."""
    _require_known(name)
    if name.endswith("-paper"):
        return ALTERED[name.removesuffix("-paper")][1]()
    return _WRITTEN[name][1]() if name in _WRITTEN else truss(name).problem()


def truss(name: str) -> Truss:
    """The structure behind a truss problem."""
    known = [*names("truss"), _EXTRA, *_LARGER]
    if name not in known:
        raise ValueError(checks.unknown("truss", name, known))
    return load(DATA / "trusses" / f"{name}.json")


def info(name: str) -> Benchmark:
    """The source, the evidence and the best known design of the problem with this id."""
    _require_known(name)
    stored, base = _stored()[name], name.removesuffix("-paper")
    source = _WRITTEN[base][0] if base in _WRITTEN else _stored()[base]["best_known"]["source"]
    return Benchmark(
        id=name,
        family=next((family for family, ids in FAMILIES.items() if base in ids), "truss"),
        evidence="stand-in" if stored.get("stand_in") else stored["status"],
        source=source,
        note=stored.get("note", ""),
        maximize=stored.get("sense") == "max",
        best_x=np.array(stored["best_known"]["x"], dtype=float),
        best_f=float(stored["best_known"]["f"]),
        parent=base if base != name else None,
        change=ALTERED[base][0] if base != name else "",
        published=tuple(stored["best_known"].get("published", ())),
    )


@cache
def _stored() -> dict[str, Any]:
    records = [json.loads(path.read_bytes()) for path in (DATA / "trusses").glob("*.json")]
    for path in (DATA / "benchmarks").glob("*.json"):
        records += json.loads(path.read_bytes())
    return {record["id"]: record for record in records}
