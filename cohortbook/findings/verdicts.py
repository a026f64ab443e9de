"""The verdict on each of the paper's best figures, from our stored trials of its methods."""

import json
from functools import cache

import pandas as pd

import cohortlib as cl
from cohortbook.findings import evidence, yardstick

MATCHED, UNDERCUT = "equalled", "undercut"  # "matched" is taken, as a grade of evidence
EXPLAINED, LOOSENED = "given by a change", "allowed by a change"
NOT_REACHED, UNJUDGED = "not reached", "cannot be judged"
KINDS = (MATCHED, UNDERCUT, EXPLAINED, LOOSENED, NOT_REACHED, UNJUDGED)
#: The three classes into which the chapters sort those six kinds.
REACHED, ACCOUNTED_FOR, OPEN = CLASSES = "reached", "explained", "open"
#: Those classes again, with the first two split by the strength of the evidence.
SAME, LOWER, CROSS_CHECKED, FITTED, _ = GROUPS = (
    "reached, with the same number",
    "reached, and beaten by our runs",
    "explained, along with other figures",
    "explained, by a change fitted to it",
    OPEN,
)
#: What else each of these explanations accounts for. Chapters 8, 10 and 11, and the reference of
#: problems, do the calculations.
ALSO_GIVES = {
    "truss-10-case1": "the result of the other catalogue",
    "truss-10-case2": "the result of the other catalogue",
    "knapsack": "the profits of two more printed loads",
    "monotone-2": "the results of four more monotone problems",
    "monotone-5": "the results of four more monotone problems",
    "milling": "the printed values of three designs",
}


def best_trial(name: str) -> float:
    """The best phi among the stored trials of the paper's two methods."""
    bests = evidence.summary()["best"][name][evidence.PROPOSED]
    return bests.max() if cl.benchmarks.info(name).maximize else bests.min()


def agrees(value: float, printed: str) -> bool:
    """Whether a value gives a printed figure: to its last digit, or else within 0.01%."""
    slack = max(0.999 * evidence.last_place(printed), 1e-4 * abs(float(printed)))
    return bool(abs(value - float(printed)) < slack)


def verdict(name: str) -> dict[str, object]:
    """The kind of verdict, the best value behind it, and whether its change is to report phi."""
    printed = evidence.records()["printed"][name]
    known = cl.benchmarks.info(name)
    problem = yardstick.as_published(name)
    beyond = evidence.beyond_best_known(name)
    ours = best_trial(problem)
    by_phi = beyond and problem == name
    if known.evidence == "stand-in":
        kind = UNJUDGED
    elif not evidence.reaches(ours, printed, known.maximize):
        kind = NOT_REACHED
    elif not beyond:
        kind = MATCHED if agrees(ours, printed) else UNDERCUT
    else:
        optimum = evidence.integers()["phi"][name] if by_phi else cl.benchmarks.info(problem).best_f
        kind = EXPLAINED if agrees(optimum, printed) else LOOSENED
    return {"kind": kind, "ours": ours, "by_phi": by_phi and kind in (EXPLAINED, LOOSENED)}


@cache
def verdicts() -> pd.DataFrame:
    """A row for each of the 40 problems."""
    rows = {name: verdict(name) for name in cl.benchmarks.names()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("problem")


def _design_explained(name: str) -> bool:
    """Whether the paper prints its best design, and the variant gives that the printed value."""
    record = evidence.records().loc[name]
    variant = evidence.variant_of(name)
    if not variant or pd.isna(record.x):
        return False
    values = cl.benchmarks.get(variant).evaluate(json.loads(record.x))
    return bool(values.feasible[0]) and agrees(values.f[0], record.printed)


def classes() -> pd.Series:
    """Each problem's class. A change that merely allows a number does not explain it."""

    def of(name: str, kind: str) -> str:
        if kind in (MATCHED, UNDERCUT):
            return REACHED
        explained = kind == EXPLAINED or (kind == LOOSENED and _design_explained(name))
        return ACCOUNTED_FOR if explained else OPEN

    return pd.Series({name: of(name, kind) for name, kind in verdicts().kind.items()})


@cache
def groups() -> pd.Series:
    """Each problem's group. A change that was fitted to one result only suggests its cause."""

    def of(name: str, broad: str) -> str:
        if broad == REACHED:
            return SAME if verdicts().kind[name] == MATCHED else LOWER
        if broad == ACCOUNTED_FOR:
            return CROSS_CHECKED if name in ALSO_GIVES else FITTED
        return OPEN

    return pd.Series({name: of(name, broad) for name, broad in classes().items()})
