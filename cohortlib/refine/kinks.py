"""Constraints with a kink, such as the worst of several stresses."""

import numpy as np

from cohortlib.problem import Array

PARALLEL = 0.99  # the cosine between two tangents that belong to one smooth piece


class Tangents:
    """The latest tangents of the constraints. One that points elsewhere is of another piece."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._kept: list[tuple[int, float, Array]] = []

    def add(self, j: int, position: Array, c: Array, A: Array) -> None:
        self._kept = [(j, c[j] - A[j] @ position, A[j]), *self._kept][: self._memory]

    def joined(
        self, near: Array, position: Array, c: Array, A: Array
    ) -> tuple[Array, Array, Array]:
        """The `near` constraints and their other pieces: the number, value and slopes of each."""
        numbers, values, rows = list(near), list(c[near]), list(A[near])
        for j, intercept, row in self._kept:
            if row @ A[j] < PARALLEL * np.linalg.norm(row) * np.linalg.norm(A[j]):
                numbers.append(j)
                # No piece lies above the worst, so one that seems to is curved.
                values.append(c[j] - abs(c[j] - intercept - row @ position))
                rows.append(row)
        return np.array(numbers, int), np.array(values), np.reshape(rows, (-1, len(position)))
