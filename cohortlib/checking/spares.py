"""A truss's sections of equal area. A search needs only the stiffest, but a design may name any."""

from cohortlib.checking import judging
from cohortlib.checking.entries import Option, Options, Reading
from cohortlib.truss import Truss


def offered(truss: Truss) -> list[Options]:
    """Every group may take any of the sections, the spares included."""
    options: list[Option] = []
    if stock := truss.stock:
        options += map(Option, stock.names or [""] * len(stock.areas), stock.areas.tolist())
        options += [Option(spare.name, spare.area, spare) for spare in stock.spares]
    return [Options(options)] * len(truss.weight_per_area)


def fitted(truss: Truss, readings: list[Reading]) -> Truss:
    """The truss with the design's spares in their groups."""
    options = enumerate(reading.option for reading in readings)
    return truss.with_spares(
        {group: option.spare for group, option in options if option and option.spare}
    )


def doubts(truss: Truss, readings: list[Reading], options: Options) -> list[str]:
    """An area alone means the stiffest of its sections. If the verdict rests on that, refuse it."""
    weakest = [_weakest(truss, reading, options) for reading in readings]
    pairs = {
        given.option: weak.option
        for given, weak in zip(readings, weakest, strict=True)
        if given.option and weak.option and weak is not given
    }
    # Sections without names leave the user no way to be more exact.
    if any(taken.label for taken in pairs):
        x = judging.design(readings)
        outcomes = {judging.holds(fitted(truss, r).problem(), x) for r in (readings, weakest)}
        if len(outcomes) > 1:
            faults = " ".join(map(_ambiguity, pairs, pairs.values()))
            raise ValueError(f"{faults} The verdict depends on which is meant, so give its name.")
    return [f"{_ambiguity(taken, weak)} The stiffer was taken." for taken, weak in pairs.items()]


def _weakest(truss: Truss, reading: Reading, options: Options) -> Reading:
    """The same area, as its least stiff section. A reading by name stays as it is."""
    if not reading.digits:
        return reading
    same = options.worth(reading.digits)  # the stiffest first
    if same and same[-1].spare and truss.is_weaker(same[-1].spare):
        return reading._replace(option=same[-1])
    return reading


def _ambiguity(taken: Option, weak: Option) -> str:
    return (
        f"The area {taken.value:.15g} is ambiguous: it is that of {taken.label or 'one section'}, "
        f"and of {weak.label or 'another'}, which is less stiff."
    )
