"""The ways to read the paper that we try, and the rule by which one of them is chosen."""

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from cohortbook.findings import evidence, yardstick

CI, HYBRID = "ci-sapf", "ci-sapf-cbo"
ITERATIONS = 1000  # no published count needs more
TRIALS = 30
#: A run ends when it first saturates, or after so many iterations in a row with no gain.
SATURATION = "saturation"
IDLE = {"30 idle": 30, "100 idle": 100, "limit": ITERATIONS}
STOPS = (SATURATION, *IDLE)
ROUNDS = SCREEN, FINAL, TEST = "screen", "final", "test"
FINALISTS = 10
AS_NEAR = 1.1  # a score within this factor of the best is taken to be as good


@dataclass(frozen=True)
class Reading:
    """One answer to each question that the paper's text leaves open.

    Attributes:
        follow: A follower will "sample" near the one it follows, "copy" it, or be "struck" by it.
        box: What sizes the box of the samples. Each iteration multiplies it by "R", or it shrinks
            "times ε". Or it is the range times "ε" or "ε²", or it reaches as far as the last
            "velocity". It is "none" if the collision places the samples.
        varied: A sample changes "all" the variables, or "one".
        kept: What survives the samples: the "new" design, the better of that and the candidate's
            "own", or the new designs but also the cohort's "best".
        stationary: The half that stands still in a collision, "worse" or "better"; or "none".
        landed: What survives a collision that comes after the samples, as for `kept`.
        epsilon: It "falls" as in Eq. 4.7, or "rises" as in the paper's Fig. 2.
        saturated: A saturated cohort will "stay", "reopen" its box, or "redraw" all but its best.
    """

    follow: str = "sample"
    box: str = "R"
    varied: str = "all"
    kept: str = "new"
    stationary: str = "none"
    landed: str = "new"
    epsilon: str = "falls"
    saturated: str = "stay"

    @property
    def method(self) -> str:
        return CI if self.box == "R" else HYBRID

    @property
    def name(self) -> str:
        return "/".join(vars(self).values())

    @classmethod
    def named(cls, name: str) -> "Reading":
        return cls(*name.split("/"))

    @property
    def answers(self) -> dict[str, str]:
        """Its answers, to those questions that arise in a reading of its kind."""
        if self.method == CI:
            questions = ["varied", "kept", "saturated"]
        else:
            questions = ["follow", "kept", "epsilon", "saturated"]
            if self.follow != "struck":
                questions.append("stationary")
            if self.follow == "sample":
                questions += ["box", "landed"]
        return {question: getattr(self, question) for question in questions}

    @property
    def uses_every_equation(self) -> bool:
        return self.method == CI or (self.stationary != "none" and self.epsilon == "falls")

    @property
    def departures(self) -> int:
        """How many of its answers the paper's text does not give, or gives otherwise."""
        in_the_text = [
            self.follow != "struck",
            self.box in ("R", "velocity", "none"),
            self.varied == "all",
            self.kept == "new",
            self.stationary != "better",
            self.landed == "new",
            self.epsilon == "falls",
            self.saturated == "stay",
        ]
        return in_the_text.count(False)


CHAPTER_4 = Reading(saturated="reopen")
PAIRS = Reading("struck", "none", kept="own", saturated="redraw")
LITERAL = Reading("copy", "none", stationary="worse")
#: The readings that the chapters teach, which go through every round whatever their score.
TAUGHT = {CI: [CHAPTER_4], HYBRID: [PAIRS, LITERAL]}


def _every(**answers: tuple[str, ...]) -> list[Reading]:
    return [
        Reading(**dict(zip(answers, chosen, strict=True)))
        for chosen in itertools.product(*answers.values())
    ]


def candidates() -> list[Reading]:
    """Those of CI; those in which a collision replaces its samples; those in which it refines."""
    kept = ("new", "own", "best")
    endings = ("stay", "reopen", "redraw")
    collisions = {"stationary": ("worse", "better"), "epsilon": ("falls", "rises")}
    boxes = "times ε", "ε", "ε²", "velocity"
    return [
        *_every(varied=("all", "one"), kept=kept, saturated=endings),
        PAIRS,
        *_every(follow=("copy",), box=("none",), kept=kept, saturated=endings[::2], **collisions),
        *_every(box=boxes, kept=kept, landed=("new", "own"), saturated=endings, **collisions),
    ]


@cache
def ratios(round_: str) -> pd.DataFrame:
    """Our figures over the published ones, for each reading, stop, repeat and problem."""
    rows = evidence.results(f"readings-{round_}")
    parts = [yardstick.ratios(own, method) for method, own in rows.groupby("method")]
    return rows.assign(**pd.concat(parts))


@cache
def scores(round_: str, method: str) -> pd.DataFrame:
    """Each reading with the stop that suits it best, nearest first."""
    rows = ratios(round_).query("method == @method")
    repeats = rows.groupby(["reading", "stop", "repeat"])[yardstick.FIGURES].apply(yardstick.score)
    means = repeats.groupby(["reading", "stop"]).agg(score="mean", error="sem").reset_index()
    return means.sort_values("score").drop_duplicates("reading").set_index("reading")


def _eligible(round_: str, method: str) -> list[Reading]:
    readings = map(Reading.named, scores(round_, method).index)
    return [reading for reading in readings if reading.uses_every_equation]


def finalists(method: str) -> list[Reading]:
    return list(dict.fromkeys([*_eligible(SCREEN, method)[:FINALISTS], *TAUGHT[method]]))


def chosen(method: str) -> Reading:
    """Of the finalists that are about as near as the nearest, the one that departs least."""
    eligible = _eligible(FINAL, method)
    score = scores(FINAL, method)["score"]
    near = [each for each in eligible if score[each.name] <= AS_NEAR * score[eligible[0].name]]
    return min(near, key=lambda reading: reading.departures)


def stop_of(reading: Reading) -> str:
    """The stop that was chosen for it on the first half."""
    return scores(FINAL, reading.method)["stop"][reading.name]


def by_problem(reading: Reading) -> pd.DataFrame:
    """Its ratios on both halves, with its own stop, as geometric means over the repeats."""
    rows = pd.concat(map(ratios, (FINAL, TEST)))
    rows = rows[(rows["reading"] == reading.name) & (rows["stop"] == stop_of(reading))]
    return np.exp(np.log(rows[yardstick.FIGURES]).groupby(rows["problem"], sort=False).mean())
