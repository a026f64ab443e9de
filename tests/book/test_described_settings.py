"""The settings that the book names in its prose are those of the code.

A setting's value must share a sentence with the term for what it sets, in any wording.
"""

import re

import nbformat
import pytest

from cohortlib import refine
from cohortlib.refine import evolution, sqp, stopping, turns, walk

IN_WORDS = {
    0.2: "fifth",
    0.25: "quarter",
    0.5: "half",
    3: "three",
    4: "four",
    5: "five",
    8: "eight",
    12: "twelve",
    30: "thirty",
}


def prose(root, page):
    cells = nbformat.read(root / "book" / f"{page}.ipynb", 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def states(text, term, *values):
    def has(sentence, value):
        spellings = {str(value), f"{value:,}", IN_WORDS.get(value)}
        return spellings & set(re.findall(r"[a-z]+|\d+(?:[.,]\d+)*", sentence.lower()))

    sentences = [sentence for sentence in re.split(r"[.;]\s|\n", text) if term in sentence]
    return any(all(has(sentence, value) for value in values) for sentence in sentences)


@pytest.mark.parametrize(
    ("page", "term", "value"),
    [
        ("refine", "range", walk.FIRST_LIMIT),
        ("refine", "second probe", walk.FAR_PROBE),
        ("refine", "gap", sqp.CATCH_UP),
        ("refine", "$x_p$", evolution.ELITE_SHARE),
        ("refine", "trial", evolution.TRIALS),
        ("refine", "random design", refine.OPENING_DESIGNS),
        ("refine", "restarts have ended", stopping.FEWEST_RESTARTS),
        ("refine", "times as long", stopping.MULTIPLE),
        ("measurements", "improved", turns.PATIENCE),
        ("measurements", "cohort", turns.COHORT_CEILING),
        ("measurements", "$N", turns.FEW_VARIABLES),
    ],
)
def test_the_book_names_the_solver_s_settings(root, page, term, value):
    assert states(prose(root, page), term, value)


def test_the_measurements_name_the_seeds_of_their_scripts(root, script):
    text, ablation = prose(root, "measurements"), script("ablation")
    at_home = ablation.HOME_SEEDS.values()
    assert states(text, "jitter.py", len(script("jitter").SEEDS))
    assert states(text, "ablation.py", ablation.BUDGET, ablation.FIRST_SEED)
    assert states(text, "home", min(at_home), max(at_home))


def test_the_ablation_s_descriptions_agree_with_the_code(root, script):
    assert states(script("ablation").DEVICES["early stop"].does, "step", sqp.CATCH_UP)
    assert states(prose(root, "measurements"), "many optima", len(script("many_optima").MODELS))
