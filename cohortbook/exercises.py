'''Exercises that answer back: what an author writes.

An exercise is two cells, under the chapter's heading "## Exercises". The first is the question,
in Markdown, and opens with its number and title, as in `**2. Greed.**`. The second is the solution:

    # Solution
    def greedy_profit(profits, weights, capacity):
        """The profit from loading the kinds of crate in the order given."""
        ...

    profit = greedy_profit(profits, weights, 119_567)
    assert profit < 19_979
    hint("`divmod` gives both the number of crates and the room that is left.")
    ask("The profit of the greedy load", profit)
    ask_function(greedy_profit, ([8, 4], [5, 3], 9), ([5, 3], [4, 3], 7))
    answer(f"""The working, which ends at {profit:,}.""")

Only `answer` is required, and it comes last. Copy the cell's metadata from another solution.

The built page shows a listing for each `ask_function` and a box for each `ask`, then the hint, then
the folded solution. That opens with the text of `answer`, and goes on to the code from which its
numbers come. Assertions, and lines that only they need, run but are not shown. The chapter's
exercise sheet gets an empty cell and a check for each `ask` and `ask_function`. Its set-up is
whatever the solutions use of the chapter's code, and whatever the questions name in backticks.
'''

import html
import inspect
import json
import os
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from cohortbook import marking, outputs
from cohortlib.explore import BUILDING

#: The key, in an output's metadata, under which the build finds what a solution asks.
#: That is stored as text, since a notebook's own JSON has no infinity.
RECORD = "exercise"

# scripts/exercises.js does the checking.
_BOX = (
    '<form class="task" data-value="{value}" data-within="{within}">'
    "<label><span>{label} <small>({precision})</small></span>"
    '<span><input autocomplete="off" spellcheck="false" size="9"> {unit}</span></label>'
    "<button>Check</button><output></output></form>"
)


def answer(text: str) -> None:
    """The worked solution, in Markdown. A notebook folds it, and the built book folds its cell."""
    text = inspect.cleandoc(text)
    folded = f"<details><summary>Solution</summary>\n\n{text}\n\n</details>"
    markdown = text if os.environ.get(BUILDING) else folded
    outputs.display({"text/markdown": markdown}, {"kind": "prose", "text": text})


def hint(text: str) -> None:
    """A folded nudge, in plain text with `code` in backticks."""
    markup = folded_hint(text)
    outputs.display({"text/html": markup}, None, metadata={RECORD: json.dumps({"hint": markup})})


def folded_hint(text: str) -> str:
    words = re.sub("`(.+?)`", r"<code>\1</code>", html.escape(" ".join(text.split())))
    return f'<details class="hint"><summary>Hint</summary><p>{words}</p></details>'


def ask(label: str, value: Any, unit: str = "", *, within: float | None = None) -> None:
    """Ask for a number that the solution has computed.

    An `int` must be met exactly, and a `float` to three significant figures. `within` sets
    another margin, in the value's own unit: give one wherever a simulation is involved. The box
    and the sheet state the precision, so choose a round margin that does not betray the answer.
    """
    number = np.asarray(value)
    if number.shape or number.dtype.kind not in "iuf" or not np.isfinite(number):
        raise ValueError(f"The answer to {label!r} must be one finite number, not {value!r}.")
    if within is None:
        within = marking.TOLERANCE * abs(number.item()) if number.dtype.kind == "f" else 0
    task = {"label": label, "unit": unit, "value": number.item(), "within": float(within)}
    fields = task | {"precision": marking.precision(task)}
    _record(task, _BOX.format_map({key: html.escape(str(item)) for key, item in fields.items()}))


def ask_function(function: Callable, *cases: Sequence[Any]) -> None:
    """Ask for a function that the solution defines, with a docstring that says what it returns.

    Each case is a tuple of arguments: numbers, or lists, which arrive as arrays. The student's
    function must return what this one does, so it may not draw random numbers of its own.
    """
    if not cases or not function.__doc__:
        raise ValueError(f"{function.__name__} needs a docstring and at least one case.")
    tried = [
        [marking.jsonable(case), marking.call(function, marking.jsonable(case))] for case in cases
    ]
    name = function.__name__
    signature = str(inspect.signature(function))
    task: dict[str, Any] = {
        "function": name,
        "signature": signature,
        "doc": inspect.getdoc(function),
    }
    note = f"The exercise sheet tests your <code>{html.escape(name + signature)}</code>."
    task["cases"] = tried
    # With these, a page that can run Python offers the same check as the sheet.
    page = {
        "function": name,
        "blank": f'{marking.blank(task)}\n\n\ncheck("{name}", {name})',
        "checker": marking.checker_code({name: task}),
    }
    data = "".join(f' data-{key}="{html.escape(code)}"' for key, code in page.items())
    _record(task, f'<p class="task"{data}>{note}</p>')


def _record(task: dict[str, Any], markup: str) -> None:
    if os.environ.get(BUILDING):
        outputs.display({"text/html": markup}, None, metadata={RECORD: json.dumps(task)})
