"""What each device of ci-refine is worth: the same runs, with one device switched off.

Each device is run on every set of problems that it applies to, and with many more seeds on its
`home`, the set for which it was kept during development.

Writes data/results/ablation.csv.gz and devices.csv. Name some devices to rerun only those.
"""

import argparse
import contextlib
from dataclasses import dataclass
from unittest import mock

import compare
import devices
import discrete_devices
import entry
import joblib
import pandas as pd
import rough
from problem_sets import DISGUISES, SETS, case
from tqdm import tqdm

import cohortlib as cl

FIRST_SEED, BUDGET = 4000, 2_000  # the solver was developed on lower seeds
SEEDS = {"engineering": 3, "rough": 2, "outside": 1}
HOME_SEEDS = {
    "the paper's": 20,
    "larger trusses": 12,
    "relaxed trusses": 30,
    "many equalities": 6,
    "wide ranges": 30,
    "many optima": 30,
    "jitter, mixed": 40,
    "jitter, relaxed trusses": 30,
    **dict.fromkeys(["jitter 1e-4", "max only", "pass/fail", "NaN edge"], 15),
}
WHOLE = "none"


@dataclass
class Device:
    """`part` is the part of the solver that has it. It is switched off by patches or `without`."""

    part: str
    does: str
    home: str
    patches: dict[str, object]
    without: tuple[str, ...] = ()


def _by_option(part: str, name: str, does: str, home: str = "the paper's") -> Device:
    return Device(part, does, home, {}, (name,))


DEVICES = {
    WHOLE: Device("global", "The whole method.", "", {}),
    "walk": _by_option("walk", "walk", "All the discrete steps."),
    "curves": _by_option("walk", "curves", "The model's effects are curves, not straight lines."),
    "products": _by_option("walk", "products", "The model's effects may multiply, not only add."),
    **{name: Device("walk", *rest) for name, rest in discrete_devices.DEVICES.items()},
    "SQP": _by_option("SQP", "sqp", "All the steps of SQP.", "relaxed trusses"),
    **{name: Device("SQP", *rest) for name, rest in devices.CONTINUOUS.items()},
    "cohort": _by_option("global", "cohort", "All the differential evolution.", "pass/fail"),
    "kicks": _by_option(
        "global", "kicks", "Restarts from the best design, with a few changes.", "larger trusses"
    ),
    **{name: Device("global", *rest) for name, rest in devices.GLOBAL.items()},
}


def applies(device: Device, problem: cl.Problem) -> bool:
    discrete = problem.space.discrete
    return bool({"walk": discrete.any(), "SQP": not discrete.all(), "global": True}[device.part])


def needed(device: Device, kind: str, name: str, seed: int) -> int | None:
    """The evaluations after which the run had solved its problem."""
    problem, target = case(kind, name)
    solver = {"method": "ci-refine", "without": device.without}
    with contextlib.ExitStack() as patches:
        for where, replacement in device.patches.items():
            patches.enter_context(mock.patch(where, replacement))
        if kind in DISGUISES:
            run = rough.judged(problem, target, DISGUISES[kind], seed, **solver)
            return run["evaluations"] if run[f"solved_by_{BUDGET}"] else None
        result = entry.run(problem, seed, BUDGET, target, free_repeats=True, **solver)
    return entry.outcome(result, problem, target)[1]


def trials(label: str, family: str, kind: str) -> list[dict]:
    device = DEVICES[label]
    at_home = label == WHOLE or kind == device.home
    seeds = HOME_SEEDS.get(kind, SEEDS[family]) if at_home else SEEDS[family]
    return [
        {"device": label, "family": family, "set": kind, "problem": name, "seed": seed}
        | {"common": seed < FIRST_SEED + SEEDS[family]}
        | {"solved": count is not None, "evaluations": count or BUDGET}
        for name in SETS[family, kind]
        if applies(device, case(kind, name)[0])
        for seed in range(FIRST_SEED, FIRST_SEED + seeds)
        for count in [needed(device, kind, name, seed)]
    ]


def main(labels: list[str], workers: int) -> None:
    path = compare.RESULTS / "ablation.csv.gz"
    jobs = [joblib.delayed(trials)(label, *key) for label in labels or DEVICES for key in SETS]
    finished = tqdm(joblib.Parallel(workers, return_as="generator")(jobs), "ablation", len(jobs))
    table = pd.DataFrame([row for rows in finished for row in rows])
    if labels:
        kept = pd.read_csv(path).query("device not in @labels and device in @DEVICES")
        table = pd.concat([kept, table])
    table.to_csv(path, index=False, compression={"method": "gzip", "mtime": 0})
    described = [(label, d.part, d.does, d.home) for label, d in DEVICES.items()]
    pd.DataFrame(described, columns=["device", "part", "does", "home"]).to_csv(
        compare.RESULTS / "devices.csv", index=False
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("devices", nargs="*")
    parser.add_argument("--workers", type=int, default=-1)
    arguments = parser.parse_args()
    if unknown := set(arguments.devices) - set(DEVICES):
        parser.error(f"There is no device {unknown.pop()!r}. There are: {', '.join(DEVICES)}.")
    main(arguments.devices, arguments.workers)
