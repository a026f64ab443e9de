"""`check`: judging a design that somebody else found."""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from cohortlib import benchmarks, checks
from cohortlib.benchmarks import digits, pasted
from cohortlib.problem import Array, Choice, Problem, Space, Values
from cohortlib.problem.space import coordinate
from cohortlib.run.result import aligned
from cohortlib.storage.jsonl import plain
from cohortlib.truss import Truss, load


@dataclass(repr=False, eq=False)
class Verdict:
    """What `check` finds. Printing it gives a report.

    Attributes:
        design: The value of each variable, as it was read.
        fun: The design's objective.
        feasible: Whether its values are legal, and it meets every constraint.
        illegal: A sentence for each value that is out of bounds, or not in its catalogue.
        constraints: The value of each inequality, by name. It is met at 0 or below.
        equalities: The value of each equality, by name.
        violated: The inequalities and equalities that are not met.
        best_known: A benchmark's best known objective.
        gap: By what share of that the design is worse. It is negative if the design is better.
        evidence: How sure we are of the benchmark's definition.
        rounding: Whether dropped digits could be the cause of its faults; None if not asked.
        repaired: If they could, the best feasible design found that has the same digits.
        repaired_fun: Its objective.
        schedule: For a truss, its groups of members and how hard each works.
        warnings: Doubts about the problem, or about how the design was read.
    """

    design: dict[str, float]
    fun: float
    feasible: bool
    illegal: list[str]
    constraints: dict[str, float]
    equalities: dict[str, float]
    violated: list[str]
    warnings: list[str]
    best_known: float | None = None
    gap: float | None = None
    evidence: str = ""
    rounding: bool | None = None
    repaired: list[float] = field(default_factory=list)
    repaired_fun: float | None = None
    schedule: Any = None

    def to_json(self) -> str:
        """Every field, with null for NaN and infinity."""
        rows = (
            None if self.schedule is None else json.loads(self.schedule.to_json(orient="records"))
        )
        return json.dumps(plain({"format_version": 1, **vars(self), "schedule": rows}), indent=1)

    def __repr__(self) -> str:
        rows = [
            ("verdict", "feasible" if self.feasible else "INFEASIBLE"),
            ("objective", f"{self.fun:.7g}" if math.isfinite(self.fun) else "the model fails"),
            ("design", ", ".join(f"{name} = {x:.10g}" for name, x in self.design.items())),
            *(("WARNING", warning) for warning in self.warnings),
            *(("illegal", fault) for fault in self.illegal),
        ]
        values = self.constraints | self.equalities
        worst_first = sorted(self.violated, key=lambda name: -abs(values[name]))
        rows += [("violated", f"{name} ({values[name]:+.3g})") for name in worst_first]
        if self.rounding:
            found = (
                f"A feasible design with the same digits has the objective {self.repaired_fun:.7g}."
            )
            rows.append(("rounding", f"It could be the cause. {found}"))
        elif self.rounding is not None:
            rows.append(("rounding", "No feasible design was found that has the same digits."))
        if self.gap is not None:
            distance = f"{100 * abs(self.gap):.3g}% {'worse' if self.gap > 0 else 'better'}"
            distance = "as good" if abs(self.gap) < 1e-9 else distance
            rows.append(("best known", f"{self.best_known:.7g}, and this design is {distance}"))
        if self.evidence:
            rows.append(("evidence", self.evidence))
        if self.schedule is None:
            return aligned(rows)
        return f"{aligned(rows)}\n\n{self.schedule.readable()}"


def check(problem: str | Path | Truss | Problem, design: Any, *, search: int = 300) -> Verdict:
    """Judge one design, legal or not.

    Args:
        problem: A benchmark's id, a truss file, a `Truss` or a `Problem`.
        design: Its values, in order or by name, or text pasted from a paper. Only text keeps
            trailing zeros, which tell how finely a value was rounded.
        search: If it is infeasible, spend up to this many evaluations on seeking a feasible
            design that would be printed with the same digits, whether rounded or cut off.
    """
    known, posed, truss = _identified(problem)
    printed, doubts = _as_printed(design, posed.space)
    x, illegal = _read(printed, posed.space)
    values = _evaluated(posed, x, legal=not illegal)
    g, h = values.by_name()
    verdict = Verdict(
        design=dict(zip(posed.space.names, x.tolist(), strict=True)),
        fun=float(values.f[0]),
        feasible=bool(values.feasible[0]) and not illegal,
        illegal=illegal,
        constraints=g,
        equalities=h,
        violated=posed.violated(g, h),
        warnings=[*posed.warnings, *doubts],
    )
    if known:
        verdict.best_known, verdict.evidence = known.best_f, known.evidence
    if not values.failed[0]:
        if known and known.best_f:
            loss = known.best_f - verdict.fun if known.maximize else verdict.fun - known.best_f
            verdict.gap = loss / abs(known.best_f)
        verdict.warnings += posed.review(x) if posed.review else []
        verdict.schedule = truss.schedule(x) if truss else None
    if not verdict.feasible and checks.whole("search", search, 0):
        alike = digits.best_alike(posed, x, printed, search)
        verdict.rounding = alike is not None
        if alike is not None:
            verdict.repaired, verdict.repaired_fun = alike.x.tolist(), alike.fun
    return verdict


def _identified(given: Any) -> tuple[benchmarks.Benchmark | None, Problem, Truss | None]:
    if isinstance(given, Problem):
        return None, given, None
    if isinstance(given, str) and benchmarks.is_id(given):
        known = benchmarks.info(given)
        has_structure = known.family == "truss" and not known.parent
        return known, benchmarks.get(given), benchmarks.truss(given) if has_structure else None
    truss = given if isinstance(given, Truss) else load(given)
    return None, truss.problem(), truss


def _as_printed(design: Any, space: Space) -> tuple[list[str], list[str]]:
    if isinstance(design, str):
        return pasted.read(design, space)
    return [str(value) for value in space.listed(design)], []


def _read(printed: list[str], space: Space) -> tuple[Array, list[str]]:
    """The values as numbers, and what is wrong with each that is not legal."""
    x, illegal = [], []
    for variable, text in zip(space.variables, printed, strict=True):
        labels = list(getattr(variable, "labels", None) or ())
        if text in labels and not (isinstance(variable, Choice) and pasted.NUMBER.fullmatch(text)):
            position = labels.index(text)
            x.append(variable.values[position] if isinstance(variable, Choice) else position)
        elif pasted.NUMBER.fullmatch(text):
            x.append(checks.finite(f"The value of {variable.name!r}", float(text)))
        else:
            raise ValueError(checks.unknown(f"value of {variable.name!r}", text, labels))
        try:
            coordinate(variable, x[-1])
        except ValueError as fault:
            illegal.append(str(fault))
    return np.array(x, dtype=float), illegal


def _evaluated(problem: Problem, x: Array, legal: bool) -> Values:
    try:
        with np.errstate(all="ignore"):
            return problem.evaluate(x)
    except Exception:
        if legal:
            raise
        return problem.judge(1, [math.nan])  # a model need not work on an illegal design
