"""The search for the reading that is nearest to the paper's tables.

Writes data/results/readings-*.csv.gz, one for each round. Every candidate is screened on the first
half of the problems, the finalists are run there again with new seeds, and only the one that is
then chosen meets the second half, beside those that the chapters teach.
"""

import itertools

import numpy as np
import tabling
from lockstep import Trials

import cohortlib as cl
from cohortbook.findings import evidence, readings, yardstick
from cohortbook.findings.readings import FINAL, ITERATIONS, SCREEN, TEST, TRIALS, Reading
from cohortlib.problem import Array

TOO_DEAR_TO_SCREEN = "truss-45"  # it costs ten times as much as the other seven together
#: Each repeat is an experiment of 30 trials, like the paper's, with this seed.
REPEATS = {SCREEN: range(1), FINAL: range(10, 13), TEST: range(20, 25)}


def first(reached: Array) -> Array:
    """For each trial, which is a column, the first iteration that is marked, or else the last."""
    return np.where(reached.any(axis=0), reached.argmax(axis=0), len(reached) - 1)


def stopped(stop: str, lowest: Array, saturated: Array) -> tuple[Array, Array]:
    """Each trial's result under this rule, and the iterations that it counts.

    A run that stops at saturation counts them all. Any other counts those up to its best design.
    """
    if stop == readings.SATURATION:
        end = first(saturated)
    else:
        idle = readings.IDLE[stop]
        unchanged = np.zeros_like(saturated)
        unchanged[idle:] = lowest[idle:] == lowest[:-idle]
        end = first(unchanged)
    result = lowest[end, np.arange(len(end))]
    return result, 1 + (end if stop == readings.SATURATION else first(lowest == result))


def experiment(reading: Reading, name: str, seed: int, stops: tuple[str, ...]) -> list[dict]:
    """The three figures under each stop. One set of trials serves them all."""
    settings = yardstick.settings(name, reading.method)
    C, t, R = settings["C"], settings["t"], settings.get("R", 1)
    phi = evidence.phi_problem(cl.benchmarks.get(name), cl.SelfAdaptivePenalty(settings["offset"]))
    trials = Trials(reading, phi, TRIALS, C, t, R, seed)
    course = [(trials.lowest, saturated) for saturated in trials.iterations(ITERATIONS)]
    lowest, saturated = map(np.array, zip(*course, strict=True))
    rows = []
    for stop in stops:
        result, iterations = stopped(stop, lowest, saturated)
        rows.append(
            {"method": reading.method, "reading": reading.name, "stop": stop, "repeat": seed}
            | yardstick.figures(name, result, C * t * iterations)
        )
    return rows


def plan(round_: str) -> tuple[dict[Reading, tuple[str, ...]], list[str]]:
    """The readings with their stops, and the problems."""
    halves, methods = yardstick.halves(), readings.TAUGHT
    names = list(
        halves.index[halves == (yardstick.JUDGING if round_ == TEST else yardstick.CHOOSING)]
    )
    if round_ == SCREEN:
        names.remove(TOO_DEAR_TO_SCREEN)
        return dict.fromkeys(readings.candidates(), readings.STOPS), names
    if round_ == FINAL:
        finalists = itertools.chain(*map(readings.finalists, methods))
        return dict.fromkeys(finalists, readings.STOPS), names
    judged = [*map(readings.chosen, methods), *itertools.chain(*methods.values())]
    return {reading: (readings.stop_of(reading),) for reading in judged}, names


def main(rounds: list[str], workers: int) -> None:
    for round_ in rounds:
        stops, names = plan(round_)
        runs = itertools.product(stops, names, REPEATS[round_])
        jobs = [(reading, name, seed, stops[reading]) for reading, name, seed in runs]
        tabling.write(f"readings-{round_}.csv.gz", experiment, jobs, workers, digits=4)


if __name__ == "__main__":
    parser = tabling.parser(__doc__)
    parser.add_argument("rounds", nargs="*", default=readings.ROUNDS)
    main(**vars(parser.parse_args()))
