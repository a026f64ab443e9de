"""The best design of a run so far."""

import math
from collections import deque
from dataclasses import replace
from typing import Any

import numpy as np

from cohortlib.problem import Array, Category, Choice, Integer, Problem, Values
from cohortlib.problem.feasibility import Reach
from cohortlib.run.history import History
from cohortlib.run.result import Result

ACTIVE_MARGIN = 1e-3
NEAR_MISSES_KEPT = 200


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
        # A run learns the sizes afresh, so that earlier runs cannot change it.
        self.tolerances = replace(problem.tolerances(), reach=Reach())
        # Designs that may yet prove feasible, once more is known of those sizes.
        self._near_misses: deque[tuple[Array, Values]] = deque(maxlen=NEAR_MISSES_KEPT)

    @property
    def lowest(self) -> float:
        """The best feasible objective as a method sees it, to be minimised; infinite if none."""
        return self.sign * self.fun if self.improvements else math.inf

    @property
    def values(self) -> Values:
        """Those of the design; blank until there is one."""
        return self.tolerances.rejudged(self._values or self.problem.judge(1, [math.nan]))

    def consider(self, designs: Array, values: Values, spent: int) -> None:
        """Look through a batch that was evaluated after `spent` other designs."""
        if not values.feasible.all():
            self.failed += int(values.failed.sum())
        if self.tolerances.learn(values):
            for design, earlier in self._near_misses:
                if (now := self.tolerances.rejudged(earlier)).feasible[0]:
                    self._take_the_best(design[None], now, spent)
        values = self.tolerances.rejudged(values)
        self._take_the_best(designs, values, spent)
        if self.tolerances.depend_on_sizes(values.g, values.h):
            nearly = self.tolerances.nearly_met(values.g, values.h)
            for row in (nearly & (self.sign * values.f < self.lowest)).nonzero()[0]:
                self._near_misses.append((designs[row].copy(), values[[row]]))

    def _take_the_best(self, designs: Array, values: Values, spent: int) -> None:
        signed = self.sign * values.f
        record, best_row = self.lowest, None
        for row in (values.feasible & (signed < record)).nonzero()[0]:
            if signed[row] < record:
                best_row, record, self.fun = row, signed[row], float(values.f[row])
                number = spent + int(row) + 1
                if self.improvements and self.improvements[-1][0] == number:
                    self.improvements.pop()  # a near miss was admitted at this very evaluation
                self.improvements.append((number, self.fun))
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
        g, h, violated = problem.named(self.design, values, self.tolerances)
        broken = set(violated)
        active = [name for name in g if g[name] >= -ACTIVE_MARGIN and name not in broken]
        failed = math.isinf(values.violation[0])
        if self.failed and not failed:
            reason += f" The model failed on {self.failed:,} of the designs."
        if self._values is None:
            reason += " No design was evaluated."
        elif failed:
            reason += " No feasible design: the model gave NaN or infinity for every one tried."
        elif not self.improvements:
            reason += " No feasible design was found; this one violates the constraints least."
            if h and self.tolerances.nearly_met(values.g, values.h)[0]:
                reason += " If it is near enough, state an equality_tolerance."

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
            violated=violated,
            improvements=np.array(self.improvements, dtype=float).reshape(-1, 2),
            history=history,
            failed=self.failed,
            found_at=self.found_at,
            checked=problem.scope,
        )
