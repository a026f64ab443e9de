"""The devices of ci-refine's SQP and of its global search, and how to switch off each one.

An entry says what the device does, names the set of problems for which it is there, and gives
the replacements for `unittest.mock.patch`.
`discrete_devices.py` has those of the walk.
"""

import numpy as np

from cohortlib.refine.archive import Evaluated, Step
from cohortlib.refine.curvature import FIRST_STEP
from cohortlib.refine.noise import Noise
from cohortlib.refine.scaling import Scaling

REFINE = "cohortlib.refine"
SQP = f"{REFINE}.sqp"
NOISE = f"{REFINE}.noise"
GRADIENTS = f"{REFINE}.gradients"
SUBPROBLEM = f"{REFINE}.subproblem"
CURVATURE = f"{REFINE}.curvature"
TRIAL = f"{REFINE}.trial"

Devices = dict[str, tuple[str, str, dict[str, object]]]


def unmeasured(noise: Noise, here: Evaluated) -> Step[None]:
    """Take the model to be exact, and evaluate nothing."""
    noise.archive.search.noise = noise.levels[: len(noise.levels) - noise.archive.equalities]
    yield from ()


CONTINUOUS: Devices = {
    "second-order correction": (
        "A step that misses its constraints is moved back onto them, for as long as that pays.",
        "relaxed trusses",
        {f"{TRIAL}.CORRECTIONS": 0},
    ),
    "aiming inside": (
        "A correction aims a little inside. At an optimum it goes further, until a design is safe.",
        "relaxed trusses",
        {f"{TRIAL}.INSIDE": 0, f"{TRIAL}.LAST_CORRECTIONS": 0},
    ),
    "restoration": (
        "If no step meets all the tangents, one is taken that only lessens the violations.",
        "the paper's",
        {f"{SUBPROBLEM}.restoring_step": lambda *arguments: None},
    ),
    "least price": (
        "The merit function charges something even for a constraint whose multiplier is 0.",
        "max only",
        {f"{SQP}.LEAST_PRICE": 0},
    ),
    "curvature from effects": (
        "On a logarithmic scale, a variable is first guessed to curve as much as it matters.",
        "relaxed trusses",
        {f"{SQP}.proportions": lambda sensitivities, growth: np.ones_like(growth)},
    ),
    "scaled curvature": (
        "The first guess at the curvature is scaled to fit the latest step.",
        "relaxed trusses",
        {f"{CURVATURE}.size_along": lambda *arguments: 1 / FIRST_STEP},
    ),
    "cutting planes": (
        "After a failed step, its tangents and earlier ones are kept, in case of a kink.",
        "max only",
        {f"{SQP}.SQP._null_step": lambda *arguments: iter(())},
    ),
    "retreat from failure": (
        "If the model fails at a step, the step is tried again further inside the constraints.",
        "NaN edge",
        {f"{TRIAL}.Trial._retreat": lambda *arguments: None},
    ),
    "beyond repair": (
        "SQP gives up a discrete choice that breaks a constraint which no real variable affects.",
        "jitter, mixed",
        {f"{SQP}.SQP._beyond_repair": lambda *arguments: False},
    ),
    "early stop": (
        "SQP gives up a descent that, at its present rate, needs over 30 steps to catch up.",
        "many optima",
        {f"{SQP}.SQP._hopeless": lambda *arguments: False},
    ),
    "shared probes": (
        "Variables that bend different responses share a probe (Curtis, Powell & Reid).",
        "many equalities",
        {f"{GRADIENTS}.SparseGradients._worth_sharing": lambda self: False},
    ),
    "noise estimate": (
        "Noise is measured at the start and at each record, and sets the length of the probes.",
        "jitter 1e-4",
        {f"{NOISE}.Noise.measure": unmeasured},
    ),
    "probes by effect": (
        "Under noise, a variable with little effect gets a longer probe than the others.",
        "jitter, relaxed trusses",
        {f"{NOISE}.Noise.probes": lambda self, here, multipliers: self.probe},
    ),
    "noise margins": (
        "Steps aim two deviations inside a noisy constraint, and a change within five is ignored.",
        "jitter 1e-4",
        {f"{NOISE}.MARGIN": 0, f"{NOISE}.SIGNIFICANT": 0},
    ),
    "pinned limits": (
        "Limits that leave no room for their margins give them up, and the step goes on.",
        "jitter, mixed",
        {f"{SUBPROBLEM}.only_noise": lambda violations, margins: False},
    ),
    "second scaling": (
        "Every third start, reals that begin at 0 are logarithmic, and the others are not.",
        "wide ranges",
        {f"{REFINE}.Scaling": lambda space, other=False: Scaling(space)},
    ),
}

GLOBAL: Devices = {
    "surrogate": (
        "Of eight trial designs, only the best on parabolas fitted to recent ones is evaluated.",
        "pass/fail",
        {f"{REFINE}.evolution.TRIALS": 1},
    ),
    "adaptation": (
        "The cohort's mutation factor and crossover rate drift toward those that succeed.",
        "pass/fail",
        {f"{REFINE}.evolution.LEARNING_RATE": 0},
    ),
    "turns by success": (
        "The longer a search has gone without a gain, the fewer turns it gets.",
        "pass/fail",
        {f"{REFINE}.turns.staleness": lambda idle, archive: 1},
    ),
    "local search first": (
        "The cohort waits for a few hundred evaluations, and longer with many variables.",
        "the paper's",
        {f"{REFINE}.turns.head_start": lambda N: 0, f"{REFINE}.turns.FEW_VARIABLES": np.inf},
    ),
    "corners": (
        "While the model has failed on every design, fresh ones are drawn toward the bounds.",
        "NaN edge",
        {f"{REFINE}.archive.Archive._toward_corners": lambda self, points: points},
    ),
}
