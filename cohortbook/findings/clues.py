"""What the paper's tables suggest of the program that made them, and how ours compares."""

import numpy as np
import pandas as pd

from cohortbook.findings import evidence, readings, yardstick


def counts(method: str, C: int = 5) -> pd.DataFrame:
    """The counts that the paper prints beside its own best results, and the iterations they imply.

    Rows that it quotes from other authors are left out.
    """
    rows = evidence.published().query("method == @method").dropna(subset="evaluations_best_run")
    rows = rows[~rows["note"].str.startswith("ref", na=False)].set_index("problem")
    count = rows["evaluations_best_run"]
    t = rows.index.map(lambda name: yardstick.settings(name, readings.CI)["t"])
    return pd.DataFrame({"count": count, "t": t, "iterations": count / (C * t)})


def at_the_runner_up() -> int:
    """How many of our hybrid's trials on the six bars end where the paper's worst did."""
    rows = evidence.trials().query("problem == 'truss-6' and method == @readings.HYBRID")
    return int(np.isclose(rows["phi"], 4965.395, rtol=0, atol=0.005).sum())


def published_ci() -> pd.DataFrame:
    """The three figures of the paper's CI-SAPF, in the form in which a reading's are scored."""
    return yardstick.published(readings.CI).rename_axis("problem").reset_index()


def ci_as_the_hybrid() -> pd.Series:
    """On each half, the score of chapter 4's CI against the published figures of the hybrid."""
    scores = {}
    for half, round_ in zip(yardstick.HALVES, (readings.FINAL, readings.TEST), strict=True):
        rows = evidence.results(f"readings-{round_}")
        own = rows["reading"] == readings.CHAPTER_4.name
        rows = rows[own & (rows["stop"] == readings.stop_of(readings.CHAPTER_4))]
        scores[half] = yardstick.score(yardstick.ratios(rows, readings.HYBRID))
    return pd.Series(scores)
