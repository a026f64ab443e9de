"""The variables of a sizing problem, one area for each group, and the evaluation of a batch."""

from collections.abc import Callable

import numpy as np

from cohortlib.problem import Array, Choice, Real
from cohortlib.problem.space import MOST_VARIABLES
from cohortlib.sections.catalogue import Catalogue

MOST_GROUPS_TIMES_CONSTRAINTS = 10_000_000


def require_small_enough(groups: int, constraints: int) -> None:
    most_groups = min(MOST_VARIABLES, MOST_GROUPS_TIMES_CONSTRAINTS // constraints)
    if groups > most_groups:
        raise ValueError(
            f"The truss has {groups:,} areas to choose, and at its size "
            f"the limit is {most_groups:,}. Let members share an area, with the key 'groups'."
        )


def variables(
    groups: int,
    stock: Catalogue | None,
    bounds: tuple[float, float] | None,
    unit: str,
    needs_radii: bool,
) -> list[Choice] | list[Real]:
    """A0, A1 and so on, each a choice from the stock, or else any area within the bounds."""
    names = [f"A{group}" for group in range(groups)]
    if stock is not None:
        properties = {"radius": stock.radii} if needs_radii and stock.radii is not None else None
        return [Choice(name, stock.areas, unit, stock.names, properties) for name in names]
    if bounds is not None:
        return [Real(name, *bounds, unit) for name in names]
    raise ValueError(
        "The truss has no 'sections'. Add that key or 'area_bounds', or give a catalogue."
    )


def evaluate_distinct(
    model: Callable[[Array], tuple[Array, Array]], weight_per_area: Array, areas: Array
) -> tuple[Array, Array]:
    """`model(areas)`, with each distinct design analysed once, as a cohort can be all copies."""
    if len(set((areas @ weight_per_area).tolist())) > 0.8 * len(areas):
        return model(areas)  # too few copies to repay the search
    distinct, copy_of = _distinct_rows(areas)
    weight, constraints = model(distinct)
    return weight[copy_of], constraints.take(copy_of, axis=0)


def _distinct_rows(areas: Array) -> tuple[Array, Array]:
    """The distinct designs, and which of them each row is."""
    rows = np.ascontiguousarray(areas, dtype=float).view(f"V{8 * areas.shape[1]}").ravel().tolist()
    numbers: dict[bytes, int] = {}  # np.unique costs more than a small truss's analysis
    copy_of = np.array([numbers.setdefault(row, len(numbers)) for row in rows])
    return np.frombuffer(b"".join(numbers)).reshape(len(numbers), -1), copy_of
