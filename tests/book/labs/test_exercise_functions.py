"""Each exercise that asks for a function refuses plausible wrong answers, and accepts another."""

import math

import nbformat
import numpy as np
import pytest

from cohortbook import marking
from cohortbook.live import slicing
from cohortbook.publish import contents, sheets
from cohortbook.publish.browser import open_served, run_listing

# By function: a right answer in another style, and then wrong ones.
ANSWERS = {
    "least_area": [
        "min((b * h for h in range(1, 2 * b + 1) if 9 * b * h * h >= 4000 * load), default=np.inf)",
        "b * math.ceil((4000 * load / 9 / b) ** 0.5)",
        "b * h if (h := round((4000 * load / 9 / b) ** 0.5)) <= 2 * b else np.inf",
        "b * h if (h := math.ceil((4000 * load / 9 / b) ** 0.5)) < 2 * b else np.inf",
        "b * h if (h := int((4000 * load / 9 / b) ** 0.5) + 1) <= 2 * b else np.inf",
        "b * h if (h := math.ceil((4000 / b) ** 0.5)) <= 2 * b else np.inf",
    ],
    "with_theta": [
        "sorted(search(lambda f, V, _: theta * V + f, s) for s in range(21))[10]",
        "np.mean([search(lambda f, V, k: f + theta * V, s) for s in range(21)])",
        "np.median([search(lambda f, V, k: f + theta * V, s) for s in range(20)])",
        "np.median([search(lambda f, V, k: f + theta * V * k, s) for s in range(21)])",
        "search(lambda f, V, k: f + theta * V, 0)",
    ],
    "leaders_box": [
        "np.clip(cohort[np.argsort(phi(cohort))[0]] + np.outer([-1, 1], width) / 2, lower, upper)",
        "cohort[phi(cohort).argmin()] + np.outer([-1, 1], width) / 2",
        "np.clip(cohort[phi(cohort).argmin()] + np.outer([-1, 1], width), lower, upper)",
        "np.clip(cohort[cohort.prod(1).argmin()] + np.outer([-1, 1], width) / 2, lower, upper)",
        "np.maximum(cohort[phi(cohort).argmin()] + np.outer([-1, 1], width) / 2, lower)",
        "np.minimum(cohort[phi(cohort).argmin()] + np.outer([-1, 1], width) / 2, upper)",
    ],
    "greedy_profit": [
        "capacity // weights[0] * profits[0]"
        " + greedy_profit(profits[1:], weights[1:], capacity % weights[0]) if len(profits) else 0",
        "capacity // weights[0] * profits[0]",
        "int(branch_and_bound(profits, weights, capacity)[0])",
        "capacity / weights[0] * profits[0]",
        "(capacity // weights * profits).sum()",
        "capacity // weights[0] * profits[0] + capacity % weights[0] // weights[1] * profits[1]",
    ],
    "relaxed": [
        "post(D, wall)[0], {**post(D, wall)[1],"
        " 'sway': 8 * P * H**3 / (180 * E * np.pi * D**3 * wall) - 1}",
        "post(D, wall)",
        "post(D, wall)[0], post(D, wall)[1] | {'sway': post(D, wall)[1]['sway'] * 40 / 60}",
        "post(D, wall)[0], post(D, wall)[1] | {'sway': (post(D, wall)[1]['sway'] + 1) * 1.5 - 1}",
    ],
    "next_width": [
        "width * R ** (1 - 2 * gaining)",
        "width * R if gaining else width / R",
        "width if gaining else width * R",
        "width * (2 - R) if gaining else width * R",
    ],
}


@pytest.fixture(scope="module")
def tasks(root, built):
    """Each function's task, and its chapter."""
    found = {}
    for page in filter(lambda page: page.is_notebook, contents.pages(root)):
        chapter = nbformat.read(built.parents[1] / "jupyter_execute/book" / page.source.name, 4)
        for exercise in sheets.exercises(chapter):
            asked = filter(lambda task: "function" in task, exercise.tasks.values())
            found |= {task["function"]: (task, chapter) for task in asked}
    return found


def test_every_function_that_is_asked_for_is_tried_here(tasks):
    assert tasks.keys() == ANSWERS.keys()


@pytest.mark.parametrize("name", ANSWERS)
def test_only_the_right_answer_passes(tasks, name):
    task, chapter = tasks[name]
    check = marking.checker(marking.seal({"task": task}))
    cells = [cell.source for cell in chapter.cells if cell.cell_type == "code"]
    lesson = slicing.statements("\n".join(c for c in cells if not c.startswith(sheets.SOLUTION)))
    verdicts = []
    for body in ANSWERS[name]:
        own = slicing.statements(f"def {name}{task['signature']}: return {body}")
        needed, names = slicing.needed(lesson + own, own), {"math": math, "np": np}
        exec(slicing.listing(s for s in lesson + own if s in needed), names)
        verdicts.append(check("task", names[name]))
    assert verdicts[0] and len(verdicts) > 3
    assert [body for body, v in zip(ANSWERS[name][1:], verdicts[1:], strict=True) if v] == []
    assert not any("raised" in verdict.message for verdict in verdicts)


def test_the_page_checks_a_function_too(page, served):
    page.set_default_timeout(120_000)
    open_served(page, f"{served}ci.html")
    cell, (right, wrong, *_) = page.locator("#cell-task-leaders_box"), ANSWERS["leaders_box"]
    assert run_listing(cell, button="Check").startswith("Not yet")
    for body, verdict in ((wrong, "Not yet"), (right, "Right")):
        code = f"def leaders_box(cohort, width): return {body}"
        assert run_listing(cell, code, "Check").startswith(verdict)
