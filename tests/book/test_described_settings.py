"""The settings that the book names in its prose are those of the code."""

import nbformat

from cohortlib import refine
from cohortlib.refine import evolution, sqp, turns, walk

IN_WORDS = {0.2: "a fifth", 0.25: "quarter", 0.5: "half", 4: "four", 8: "eight", 30: "thirty"}


def prose(root, page):
    cells = nbformat.read(root / "book" / f"{page}.ipynb", 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def test_chapter_14_names_the_solver_s_settings(root):
    text = prose(root, "refine")
    assert f"The limit starts at {IN_WORDS[walk.FIRST_LIMIT]} of each variable's range" in text
    assert f"The second probe reaches {IN_WORDS[walk.FAR_PROBE]} of the way" in text
    assert f"If {IN_WORDS[sqp.CATCH_UP]} such gains would not close the gap" in text
    assert f"follows one of the best {IN_WORDS[evolution.ELITE_SHARE]}" in text
    assert f"Each candidate draws {IN_WORDS[evolution.TRIALS]} trial designs" in text
    assert f"evaluate {IN_WORDS[refine.OPENING_DESIGNS]} random designs" in text


def test_the_measurements_name_the_rule_of_turns(root):
    text = prose(root, "measurements")
    assert f"1 more for every {turns.PATIENCE} evaluations a variable" in text
    assert f"The cohort's count at most {turns.COHORT_CEILING}," in text
    assert f"With $N > {turns.FEW_VARIABLES}$ variables" in text


def test_the_measurements_name_the_seeds_of_their_scripts(root, script):
    text, ablation = prose(root, "measurements"), script("ablation")
    at_home = ablation.HOME_SEEDS.values()
    assert f"with {len(script('jitter').SEEDS)} seeds each" in text
    assert f"a budget of {ablation.BUDGET:,}, from the seed {ablation.FIRST_SEED}" in text
    assert f"run with {min(at_home)} to {max(at_home)} seeds" in text


def test_the_ablation_s_descriptions_agree_with_the_code(root, script):
    assert f"over {sqp.CATCH_UP} steps" in script("ablation").DEVICES["early stop"].does
    assert len(script("many_optima").MODELS) == 12
    assert "twelve with *many optima*" in prose(root, "measurements")
