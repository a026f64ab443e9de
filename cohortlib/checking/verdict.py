"""`check`: judging a design that somebody else found."""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cohortlib import benchmarks, checks
from cohortlib.checking import causes, digits, entries, judging, pasted, spares
from cohortlib.checking.entries import Lookup, Resolved, Written
from cohortlib.checking.pasted import reports
from cohortlib.json_types import jsonable
from cohortlib.problem import Problem, Space, Values
from cohortlib.run.result import aligned
from cohortlib.truss import Truss, load
from cohortlib.truss.schedule import Schedule

AS_GOOD = 5e-7  # the gap that the last stored digit of a best known value can explain
FAR_WORSE = 0.1  # the gap beyond which a design may be meant for another problem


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
        warnings: About the problem, or about how the design was read.
        labels: The names of the chosen entries and options, where they have names.
        units: The units of the variables that have one.
        variants: If it is infeasible, the ids of the benchmark's variants under which it holds.
        notes: What may explain a failure, and what was not read of a result.
        checked: For a truss, what the verdict covers, and what it does not.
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
    schedule: Schedule | None = None
    labels: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    variants: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    checked: str = ""

    def to_json(self) -> str:
        """Every field, with null for NaN and infinity."""
        rows = None if self.schedule is None else self.schedule.rows
        return json.dumps(jsonable({"format_version": 1, **vars(self), "schedule": rows}), indent=1)

    def _as_read(self, name: str) -> str:
        value = f"{name} = {self.design[name]:.10g} {self.units.get(name, '')}".strip()
        return f"{value} ({self.labels[name]})" if name in self.labels else value

    def __repr__(self) -> str:
        rows = [
            ("verdict", "feasible" if self.feasible else "INFEASIBLE"),
            ("objective", f"{self.fun:.7g}" if math.isfinite(self.fun) else "the model fails"),
            ("design", ", ".join(map(self._as_read, self.design))),
            *(("WARNING", warning) for warning in self.warnings),
            *(("illegal", fault) for fault in self.illegal),
        ]
        values = self.constraints | self.equalities
        worst_first = sorted(self.violated, key=lambda name: -abs(values[name]))
        rows += [("violated", f"{name} ({values[name]:+.3g})") for name in worst_first]
        if self.checked:
            rows.append(("checked", self.checked))
        if self.rounding:
            found = (
                f"A feasible design with the same digits has the objective {self.repaired_fun:.7g}."
            )
            rows.append(("rounding", f"It could be the cause. {found}"))
        elif self.rounding is not None:
            rows.append(("rounding", "No feasible design was found that has the same digits."))
        if self.gap is not None:
            distance = f"{100 * abs(self.gap):.3g}% {'worse' if self.gap > 0 else 'better'}"
            distance = "as good as that" if abs(self.gap) < AS_GOOD else distance
            rows.append(("best known", f"{self.best_known:.7g}, and this design is {distance}"))
        rows += [("note", note) for note in self.notes]
        if self.evidence:
            rows.append(("evidence", self.evidence))
        if self.schedule is None:
            return aligned(rows)
        return f"{aligned(rows)}\n\n{self.schedule.readable()}"


def check(problem: str | Path | Truss | Problem, design: Any, *, search: int = 300) -> Verdict:
    """Judge one design, legal or not.

    >>> import cohortlib as cl
    >>> verdict = cl.check("pressure-vessel", "Ts = 0.8125, Th = 0.4375, R = 42, L = 170")
    >>> verdict.feasible, verdict.violated
    (False, ['volume'])

    Args:
        problem: A benchmark's id, a truss file, a `Truss` or a `Problem`.
        design: Its values, in order or by name, or text pasted from a paper or from `solve`.
            Only text keeps trailing zeros, which tell how finely a value was rounded.
        search: If it is infeasible, spend up to this many evaluations on seeking a feasible
            design that would be printed with the same digits, whether rounded or cut off. As
            many again may be spent on each variant of a benchmark.
    """
    known, posed, truss = _identified(problem)
    lookups = spares.lookups_for(truss) if truss else entries.lookups_for(posed.space)
    written, warnings, notes = _as_written(design, posed.space, lookups)
    resolved = entries.resolve(written, posed.space, lookups)
    if truss:
        warnings += spares.shared_areas(truss, resolved, lookups[0])
        if used := spares.by_group(resolved):
            truss = truss.with_spares(used)
            posed = truss.problem()
    search = checks.whole("search", search, 0)
    x = judging.design(resolved)
    values, illegal = judging.judge(posed, x)
    if not (values.feasible[0] or illegal) and posed.tolerances().have_defaults:
        search -= judging.learn_sizes(posed, x, values, search // 2)
        values = posed.tolerances().rejudged(values)
    verdict = _verdict(posed, truss, resolved, values, illegal)
    verdict.warnings += warnings
    verdict.notes += notes
    if not verdict.feasible and search:
        alike = digits.best_alike(posed, resolved, search)
        verdict.rounding = alike is not None
        if alike is not None:
            verdict.repaired = alike.x.tolist()
            verdict.repaired_fun = alike.fun
    if known:
        _compare(verdict, known)
        broken = not verdict.feasible and not verdict.rounding
        if broken or (verdict.gap or 0) > FAR_WORSE:
            verdict.notes.append(causes.conventions(posed.space))
        if broken:
            verdict.variants, notes = causes.other_forms(known.id, posed.space, resolved, search)
            verdict.notes += notes
    return verdict


def _identified(given: Any) -> tuple[benchmarks.Benchmark | None, Problem, Truss | None]:
    """The benchmark's record or None, the problem, and its truss or None."""
    if isinstance(given, Problem):
        return None, given, None
    if isinstance(given, str) and benchmarks.is_id(given):
        known = benchmarks.info(given)
        has_structure = known.family == "truss" and not known.parent
        return known, benchmarks.get(given), benchmarks.truss(given) if has_structure else None
    truss = given if isinstance(given, Truss) else load(given)
    return None, truss.problem(), truss


def _as_written(
    design: Any, space: Space, lookups: list[Lookup]
) -> tuple[list[Written], list[str], list[str]]:
    """What the design says of each variable, with the warnings and the notes on reading it."""
    if in_result := reports.design_in(design, space):
        return in_result, [], ["This is a result, of which only the design was read."]
    if isinstance(design, str):
        return *pasted.read(design, space, entries.labels(lookups)), []
    return list(map(Written.of, space.variables, space.listed(design))), [], []


def _verdict(
    problem: Problem,
    truss: Truss | None,
    resolved: list[Resolved],
    values: Values,
    illegal: list[str],
) -> Verdict:
    space = problem.space
    x = judging.design(resolved)
    g, h, violated = problem.named(x, values, problem.tolerances())
    chosen = dict(zip(space.names, (item.entry for item in resolved), strict=True))
    verdict = Verdict(
        design=dict(zip(space.names, x.tolist(), strict=True)),
        fun=float(values.f[0]),
        feasible=bool(values.feasible[0]) and not illegal,
        illegal=illegal,
        constraints=g,
        equalities=h,
        violated=violated,
        checked=problem.scope,
        warnings=list(problem.warnings),
        labels={name: entry.label for name, entry in chosen.items() if entry and entry.label},
        units={v.name: v.unit for v in space.variables if v.unit},
    )
    if not values.failed[0]:
        if problem.review:
            verdict.warnings += problem.review(x)
        if truss:
            verdict.schedule = truss.schedule(x)
    return verdict


def _compare(verdict: Verdict, known: benchmarks.Benchmark) -> None:
    verdict.best_known = known.best_f
    verdict.evidence = known.evidence
    if known.best_f and math.isfinite(verdict.fun):
        loss = known.best_f - verdict.fun if known.maximize else verdict.fun - known.best_f
        verdict.gap = loss / abs(known.best_f)
