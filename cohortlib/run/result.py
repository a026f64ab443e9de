"""What a run returns, and how it shows itself."""

import html
import json
import math
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cohortlib import checks
from cohortlib.json_types import jsonable
from cohortlib.problem import Array
from cohortlib.run.history import History

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT_VERSION = 1
_NAMES_SHOWN = 8


@dataclass(repr=False, eq=False)
class Result:
    """The best feasible design evaluated or, if there was none, the least violating.

    Attributes:
        x: The design, in the order of the problem's variables.
        fun: Its true objective, in the problem's own sense; never a penalised value.
        feasible: Whether it meets every constraint.
        violation: Its total violation V.
        nfev: The number of designs given to the model.
        message: Why the run stopped, in words.
        status: The same in one word: converged, budget, target, stalled, time, callback,
            exhausted, interrupted, error, or running.
        method: The method's name.
        design: `x` by variable name, with the name of each category's option.
        labels: The names of the chosen catalogue entries, where they have names.
        units: The units of the variables that have one.
        objective_name: What the problem calls its objective.
        objective_unit: Its unit.
        constraints: The value of each inequality, by name.
        equalities: The value of each equality, by name.
        active: The inequalities that are met with less than 0.001 to spare.
        violated: The inequalities and equalities that are not met.
        improvements: A row (evaluation number, objective) for each new best feasible design.
        history: The cohort after every learning attempt; None if it was turned off.
        failed: The number of designs for which the model gave no usable values.
        warnings: Likely mistakes in the problem or its files. Read them before trusting the rest.
        found_at: The number of the evaluation that gave this design, counting from 1.
        noise: The standard deviation of each noisy response, by name; None if not measured.
        checked: For a truss, what its feasibility covers, and what it does not.
        seed: The `rng` that repeats the run: the seed that was given or drawn, or else the first
            state of the generator.
        options: The other arguments that repeat it, as in
            `cl.solve(problem, result.method, rng=result.seed, **result.options)`. Of a function
            or an object of your own, only the name is kept.
        version: The version of the library that made it.
    """

    x: Array
    fun: float
    feasible: bool
    violation: float
    nfev: int
    message: str
    status: str
    method: str
    design: dict[str, Any]
    labels: dict[str, str]
    units: dict[str, str]
    objective_name: str
    objective_unit: str
    constraints: dict[str, float]
    equalities: dict[str, float]
    active: list[str]
    violated: list[str]
    improvements: Array
    history: History | None
    failed: int = 0
    warnings: list[str] = field(default_factory=list)
    found_at: int = 0
    noise: dict[str, float] | None = None
    checked: str = ""
    seed: int | dict[str, Any] | None = None
    options: dict[str, Any] | None = None
    version: str = ""

    @property
    def margins(self) -> dict[str, float]:
        """What each inequality has to spare, in its own units, the least first."""
        tightest_first = sorted(self.constraints.items(), key=lambda entry: -entry[1])
        return {name: 0.0 - value for name, value in tightest_first}

    def to_dict(self) -> dict[str, Any]:
        """Every field but `history` as plain Python, with None for NaN and infinity."""
        content = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "history"}
        return {"format_version": FORMAT_VERSION, **jsonable(content)}

    def to_json(self, path: str | Path | None = None) -> str:
        """`to_dict` as JSON text, also written to `path` if one is given."""
        text = json.dumps(self.to_dict(), indent=1)
        if path is not None:
            from cohortlib.storage.saving import replacing

            with replacing(path) as draft:
                draft.write_text(text + "\n", encoding="utf-8")
        return text

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the best feasible objective against evaluations, and return the axes."""
        from cohortlib.plots import convergence  # here, to keep matplotlib out of the import

        return convergence({self.method: self}, ax=ax)

    def _summary(self) -> list[tuple[str, str]]:
        verdict = "feasible" if self.feasible else f"INFEASIBLE, violation {self.violation:.3g}"
        value = f"{self.fun:.7g} {self.objective_unit}".strip()
        rows = [(self.objective_name, f"{value} ({verdict})")]
        rows += [("WARNING", warning) for warning in self.warnings]
        if self.violated:
            values = self.constraints | self.equalities
            worst_first = sorted(self.violated, key=lambda name: -np.abs(values[name]))
            rows.append(("violated", _listed([f"{n} ({values[n]:+.3g})" for n in worst_first])))
        if self.constraints:
            rows.append(("active", _listed(self.active) or "none"))
        shown = {*self.active, *self.violated}
        spare = [f"{n} ({m:.2g})" for n, m in self.margins.items() if m > 0 and n not in shown]
        if spare and math.isfinite(self.fun):
            rows.append(("to spare", _listed(spare)))
        if self.equalities:
            enforced = "; ".join(f"{name} = {h:.3g}" for name, h in self.equalities.items())
            rows.append(("equalities", f"{enforced} (each must be 0)"))
        if self.checked:
            rows.append(("checked", self.checked))
        seed = f", seed {self.seed}" if isinstance(self.seed, int) else ""
        method = f"{self.method}{seed}, {self.nfev:,} evaluations"
        if self.found_at:
            method += f", best found at {self.found_at:,}"
        return [*rows, ("method", method), ("stopped", self.message)]

    def _design(self, in_full: bool) -> list[tuple[str, str]]:
        rows = []
        for name, value in self.design.items():
            label = f" ({self.labels[name]})" if name in self.labels else ""
            digits = str(value) if isinstance(value, int | str) else f"{value:.7g}"
            if in_full and isinstance(value, float) and float(digits) != value:
                digits = repr(value)  # rounded, an optimum often lies outside its limits
            rows.append((name, f"{digits} {self.units.get(name, '')}".strip() + label))
        return rows

    def __repr__(self) -> str:
        design = [(f"  {name}", value) for name, value in self._design(in_full=True)]
        return aligned([*self._summary(), ("design", ""), *design])

    def _repr_html_(self) -> str:
        design = ",  ".join(
            f"{n} = {v}".replace(" ", "\u00a0") for n, v in self._design(in_full=False)
        )
        first, *rest = self._summary()
        left = 'style="text-align:left;vertical-align:top"'
        body = "".join(
            f"<tr><th {left}>{html.escape(name)}</th><td {left}>{html.escape(value)}</td></tr>"
            for name, value in [first, ("design", design), *rest]
        )
        return f'<table class="dataframe tex2jax_ignore mathjax_ignore">{body}</table>'


def aligned(rows: list[tuple[str, str]]) -> str:
    width = max(len(name) for name, _ in rows)
    text = "\n".join(f"{name:<{width}}  {value}".rstrip() for name, value in rows)
    # Names come from users' files and must not carry escape codes to a terminal.
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def _listed(names: list[str]) -> str:
    return checks.first_few(names, _NAMES_SHOWN, "; ")
