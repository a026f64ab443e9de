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
from cohortlib.benchmarks.building import linear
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
# A formula's builder is the function named after its id, unless it is entered here.
_BUILDERS: dict[str, Callable[[], Problem]] = {
    "nonconvex-1": partial(integer.nonconvex, lower=1),
    "nonconvex-2": partial(integer.nonconvex, lower=0),
    **{f"monotone-{k}": partial(integer.monotone, k) for k in integer.MONOTONE_OBJECTIVES},
    "turning": Turning().problem,
    "milling": Milling().problem,
}


@cache
def _records(stem: str) -> list[dict[str, Any]]:
    return json.loads((DATA / "benchmarks" / f"{stem}.json").read_bytes())


def _ids(family: str) -> list[str]:
    return [record["id"] for record in _records(family) if not record["id"].endswith("-paper")]


FAMILIES = {
    "truss": [f"truss-{name}" for name in _TRUSSES],
    **{family: _ids(family) for family in ("design", "integer", "machining")},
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
    checks.require_known("family", [family], FAMILIES)
    return list(FAMILIES[family])


def variants() -> list[str]:
    """The ids beyond the 40: the `-paper` edits, and the classic 25-bar truss."""
    return [*(f"{parent}-paper" for parent in ALTERED), _EXTRA]


def larger() -> list[str]:
    """The ids of five larger trusses from the literature, which are not in the paper."""
    return list(_LARGER)


def _every_id() -> list[str]:
    return names() + variants() + larger()


def _require_id(kind: str, name: str, ids: list[str]) -> None:
    """Refuse a name that is not among `ids`, and suggest every id that contains it."""
    word = "-".join(str(name).lower().replace("_", " ").split())
    containing = [repr(each) for each in ids if word and word in each]
    if name not in ids and containing:
        raise ValueError(f"Unknown {kind} {name!r}. Did you mean {' or '.join(containing)}?")
    checks.require_known(kind, [name], ids)


def is_id(name: str) -> bool:
    """Whether `name` is a benchmark's id rather than a file. If it is neither, say so."""
    if not Path(name).exists() and name == Path(name).stem:
        _require_id("benchmark or file", name, _every_id())
    return name in _every_id()


def get(name: str) -> Problem:
    """The problem with this id."""
    _require_id("benchmark", name, _every_id())
    if name.endswith("-paper"):
        return ALTERED[name.removesuffix("-paper")][1]()
    if name in _BUILDERS:
        return _BUILDERS[name]()
    if name.startswith("truss"):
        return truss(name).problem()
    return getattr(design if name in FAMILIES["design"] else integer, name.replace("-", "_"))()


def truss(name: str) -> Truss:
    """The structure behind a truss problem."""
    _require_id("truss", name, [*names("truss"), _EXTRA, *_LARGER])
    return linear(load(DATA / "trusses" / f"{name}.json"))


def info(name: str) -> Benchmark:
    """The source, the evidence and the best known design of the problem with this id."""
    _require_id("benchmark", name, _every_id())
    stored = _stored()[name]
    base = name.removesuffix("-paper")
    # A formula's source is credited, not consulted. A truss has that of its best known design.
    source = _stored()[base].get("source") or _stored()[base]["best_known"]["source"]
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
        records += _records(path.stem)
    return {record["id"]: record for record in records}
