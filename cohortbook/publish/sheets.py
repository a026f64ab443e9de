"""A chapter's exercises as a notebook of their own, with checks and without solutions."""

import html
import json
import re
import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from cohortbook import marking
from cohortbook.exercises import RECORD
from cohortbook.live import slicing
from cohortbook.publish import contents, labs

SOLUTION = "# Solution"
_OPENING = re.compile(r"^\*\*(\d+)\. ", re.MULTILINE)

_PREFACE = """\
# Exercises: {}

Run the set-up first, and keep the chapter open beside this sheet. Put each answer in place of the
three dots, and run the check beneath it. Each cell says how precise its answer must be. Add as many
cells as you need for your working. The solutions are at the end of the chapter.

## Set-up"""


@dataclass
class Exercise:
    number: str
    question: str
    solution: str
    hints: list[str]
    #: What `ask` and `ask_function` recorded, by names such as "2a".
    tasks: dict[str, dict[str, Any]]


def exercises(chapter: NotebookNode) -> Iterator[Exercise]:
    """The exercises of a chapter. Only one that has been executed has hints and tasks."""
    for before, cell in zip(chapter.cells, chapter.cells[1:], strict=False):
        if cell.cell_type != "code" or not cell.source.startswith(SOLUTION):
            continue
        if not (openings := list(_OPENING.finditer(before.source))):
            raise ValueError(f"No question such as **1. Title.** comes before:\n{cell.source}")
        number = openings[-1][1]
        question = before.source[openings[-1].start() :]
        notes = [output.get("metadata", {}).get(RECORD) for output in cell.outputs]
        records = [json.loads(note) for note in notes if note]
        asked = [record for record in records if "hint" not in record]
        letters = string.ascii_lowercase if len(asked) > 1 else [""]
        tasks = {number + letter: task for letter, task in zip(letters, asked, strict=False)}
        hints = [record["hint"] for record in records if "hint" in record]
        yield Exercise(number, question, cell.source, hints, tasks)


def working(solution: str) -> str:
    """A solution's code as a reader sees it: without its checks, or what only they need."""
    program = slicing.statements(solution.removeprefix(SOLUTION))
    words = {s for s in program if s.calls("answer", "hint", "ask", "ask_function")}
    testing = slicing.needed(program, (s for s in program if s.is_check))
    shown = slicing.needed(program, (s for s in program if s not in testing)) - words
    return slicing.listing(s for s in program if s in shown)


def _names_mentioned(exercise: Exercise) -> set[str]:
    """The names in its backticks, but for attributes, keywords, strings and the solution's own."""
    prose = html.unescape(" ".join([exercise.question, *exercise.hints]))
    quoted = " ".join(map("".join, re.findall(r"`(.+?)`|<code>(.+?)</code>", prose)))
    names = set(re.findall(r"(?<![\w.\"'-])[A-Za-z_]\w*(?![\w=-])", quoted))
    return names.difference(*(s.binds for s in slicing.statements(exercise.solution)))


def _set_up(chapter: NotebookNode, questions: Sequence[Exercise]) -> str:
    """What the lab and the solutions use of the chapter's code, and what the exercises name."""
    lab = labs.cells(chapter)
    cells = [cell.source for cell in chapter.cells if cell.cell_type == "code" and cell not in lab]
    in_lab = [cell.source for cell in labs.for_sheet(chapter) if cell.cell_type == "code"]
    lesson = slicing.statements("\n\n".join(c for c in cells if not c.startswith(SOLUTION)))
    solutions = slicing.statements("\n".join([*in_lab, *(e.solution for e in questions)]))
    named = {"np", "cl"}.union(*map(_names_mentioned, questions))
    mentions = slicing.statements("\n".join(named & {name for s in lesson for name in s.binds}))
    goals = mentions + [s for s in solutions if not s.is_check]
    for statement in goals:
        statement.uses -= {"answer", "hint", "ask", "ask_function"}
    wanted = slicing.needed(lesson + mentions + solutions, goals)
    return slicing.listing(statement for statement in lesson if statement in wanted)


def _answer_cells(name: str, task: dict[str, Any]) -> list[NotebookNode]:
    if "function" in task:
        given = task["function"]
        blank = marking.blank(task)
    else:
        given = f"answer_{name}"
        wanted = f"{task['label']}, in {task['unit']}" if task["unit"] else task["label"]
        blank = f"# {wanted} ({marking.precision(task)})\n{given} = ..."
    return [
        new_code_cell(blank, metadata={"tags": ["answer"]}),
        new_code_cell(f'check("{name}", {given})', metadata={"tags": ["check"]}),
    ]


def sheet(chapter: NotebookNode, heading: str, install: NotebookNode) -> NotebookNode:
    questions = list(exercises(chapter))
    tasks = {name: task for e in questions for name, task in e.tasks.items()}
    checker = f"# The checks.\n{marking.checker_code(tasks)}"
    cells = [
        new_markdown_cell(_PREFACE.format(heading)),
        install,
        new_code_cell(_set_up(chapter, questions)),
        new_code_cell(checker, metadata={"jupyter": {"source_hidden": True}}),
    ]
    cells += labs.for_sheet(chapter)
    for exercise in questions:
        question = re.sub(r"\*\*(.+?)\.?\*\*\s*", r"## \1\n\n", exercise.question, count=1)
        cells.append(new_markdown_cell("\n\n".join([question, *exercise.hints])))
        for name, task in exercise.tasks.items():
            cells += _answer_cells(name, task)
        if not exercise.tasks:
            cells.append(new_code_cell("# Your working. Compare it with the chapter's solution.\n"))
    return contents.notebook(cells)
