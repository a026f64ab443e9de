"""A truss's sections of equal area. A search needs only the stiffest, but a design may name any."""

from cohortlib.checking import judging
from cohortlib.checking.entries import Lookup, NamedValue, Resolved
from cohortlib.sections.catalogue import Section
from cohortlib.truss import Truss


def lookups_for(truss: Truss) -> list[Lookup]:
    """Every group may take any of the sections, the spares included."""
    entries: list[NamedValue] = []
    if stock := truss.stock:
        entries += map(NamedValue, stock.names or [""] * len(stock.areas), stock.areas.tolist())
        entries += [NamedValue(spare.name, spare.area, spare) for spare in stock.spares]
    return [Lookup(entries)] * len(truss.weight_per_area)


def by_group(resolved: list[Resolved]) -> dict[int, Section]:
    """The spares that a design uses."""
    return {
        group: item.entry.spare
        for group, item in enumerate(resolved)
        if item.entry and item.entry.spare
    }


def shared_areas(truss: Truss, resolved: list[Resolved], lookup: Lookup) -> list[str]:
    """A warning for each area, given without a name, that a less stiff section also has.

    Such an area means its stiffest section. If the verdict rests on that, the design is refused.
    """
    weakest = [_weakest(truss, item, lookup) for item in resolved]
    pairs = {
        given.entry: weak.entry
        for given, weak in zip(resolved, weakest, strict=True)
        if given.entry and weak.entry and weak is not given
    }
    # Sections without names leave the user no way to be more exact.
    if any(taken.label for taken in pairs) and _holds(truss, resolved) != _holds(truss, weakest):
        faults = " ".join(map(_ambiguity, pairs, pairs.values()))
        raise ValueError(f"{faults} The verdict depends on which is meant, so give its name.")
    return [f"{_ambiguity(taken, weak)} The stiffer was taken." for taken, weak in pairs.items()]


def _holds(truss: Truss, resolved: list[Resolved]) -> bool:
    problem = truss.with_spares(by_group(resolved)).problem()
    return judging.holds(problem, judging.design(resolved))


def _weakest(truss: Truss, item: Resolved, lookup: Lookup) -> Resolved:
    """The same area, as its least stiff section. One that was given by name stays as it is."""
    if not item.digits:
        return item
    same = lookup.with_value(item.digits)  # the stiffest first
    if same and same[-1].spare and truss.is_weaker(same[-1].spare):
        return item._replace(entry=same[-1])
    return item


def _ambiguity(taken: NamedValue, weak: NamedValue) -> str:
    return (
        f"The area {taken.value:.15g} is ambiguous: it is that of {taken.label or 'one section'}, "
        f"and of {weak.label or 'another'}, which is less stiff."
    )
