"""The best design of a run so far."""

import math
from typing import Any

import numpy as np

from cohortlib.problem import Array, Category, Choice, Integer, Problem, Values
from cohortlib.run.history import History
from cohortlib.run.result import Result

ACTIVE_MARGIN = 1e-3


class BestDesign:
    """Keeps the best feasible design or, until there is one, the least violating."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sign = -1.0 if problem.maximize else 1.0
        self.improvements: list[tuple[int, float]] = []
        self.fun = math.nan  # of the best feasible design
        self.design = np.full(len(problem.space), np.nan)
        self._values: Values | None = None
        self.found_at = 0  # the number of the evaluation that gave the design
        self.failed = 0
        self.largest: Array | None = None  # of each g, and then each |h|

    @property
    def lowest(self) -> float:
        """The best feasible objective as a method sees it, to be minimised; infinite if none."""
        return self.sign * self.fun if self.improvements else math.inf

    @property
    def values(self) -> Values:
        """Those of the design; blank until there is one."""
        return self._values or self.problem.judge(1, [math.nan])

    def correct(self, values: Values) -> None:
        """The model now gives the design these values. Earlier records are in doubt too."""
        self._values, self.improvements, self.fun = values, [], math.nan
        if values.feasible[0]:
            self.fun = float(values.f[0])
            self.improvements = [(self.found_at, self.fun)]

    def consider(self, designs: Array, values: Values, spent: int) -> None:
        """Look through a batch that was evaluated after `spent` other designs."""
        if not values.feasible.all():
            self.failed += int(values.failed.sum())
        if not values.blank:
            sizes = np.fmax.reduce(
                np.hstack([values.g, np.abs(values.h)]) if values.h.size else values.g
            )
            self.largest = sizes if self.largest is None else np.fmax(self.largest, sizes)
        signed = self.sign * values.f
        record, best_row = self.lowest, None
        for row in (values.feasible & (signed < record)).nonzero()[0]:
            if signed[row] < record:
                best_row, record, self.fun = row, signed[row], float(values.f[row])
                self.improvements.append((spent + int(row) + 1, self.fun))
        if not self.improvements:
            row = values.violation.argmin()
            if self._values is None or values.violation[row] < self._values.violation[0]:
                best_row = row
        if best_row is not None:
            # Copies, as whoever gave the arrays may use them again.
            self.design, self._values = designs[best_row].copy(), values[[best_row]]
            self.found_at = spent + int(best_row) + 1

    def result(
        self, method: str, nfev: int, status: str, reason: str, history: History | None
    ) -> Result:
        problem, values = self.problem, self.values
        g, h = values.by_name()
        active = [name for name in g if -ACTIVE_MARGIN <= g[name] <= problem.tolerance]
        failed = math.isinf(values.violation[0])
        if self.failed and not failed:
            reason += f" The model failed on {self.failed:,} of the designs."
        if self._values is None:
            reason += " No design was evaluated."
        elif failed:
            reason += " No feasible design: the model gave NaN or infinity for every one tried."
        elif not self.improvements:
            reason += " No feasible design was found; this one violates the constraints least."

        design: dict[str, Any] = {}
        labels = {}
        for variable, value in zip(problem.variables, self.design.tolist(), strict=True):
            whole = isinstance(variable, Integer) and value.is_integer()
            design[variable.name] = int(value) if whole else value
            if isinstance(variable, Category) and self._values:
                design[variable.name] = variable.labels[int(value)]
            if isinstance(variable, Choice) and variable.labels and self._values:
                labels[variable.name] = variable.labels[list(variable.values).index(value)]
        return Result(
            x=self.design.copy(),
            fun=math.nan if failed else float(values.f[0]),
            feasible=bool(values.feasible[0]),
            violation=float(values.violation[0]),
            nfev=nfev,
            message=reason,
            status=status,
            method=method,
            design=design,
            labels={name: label for name, label in labels.items() if label},
            units={v.name: v.unit for v in problem.variables if v.unit},
            objective_name=problem.objective_name,
            objective_unit=problem.objective_unit,
            constraints=g,
            equalities=h,
            active=active,
            violated=problem.violated(g, h),
            improvements=np.array(self.improvements, dtype=float).reshape(-1, 2),
            history=history,
            failed=self.failed,
            found_at=self.found_at,
        )

    def hidden_by_tolerance(self, result: Result) -> list[str]:
        """Cautions about constraints whose values are so small that the tolerance hides them."""
        if not result.feasible or self.largest is None:
            return []
        problem, count = self.problem, len(result.constraints)
        # An inequality is suspect if it is above 0 by more than rounding, and by a fair share of
        # the largest value it has had. A user who has chosen a wider tolerance is not warned.
        names = [
            name
            for (name, g), largest in zip(result.constraints.items(), self.largest, strict=False)
            if max(1e-14, 1e-4 * largest) < g and problem.tolerance <= 1e-9
        ]
        names += [
            name
            for name, largest in zip(result.equalities, self.largest[count:], strict=True)
            if 1e-14 < largest <= problem.equality_tolerance and result.nfev >= 10
        ]
        doubt = "counts as met only because its values are on the scale of the tolerance"
        return [f"{name} {doubt}. Divide it by its limit." for name in names[:3]]
