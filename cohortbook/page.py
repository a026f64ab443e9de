"""Text and tables that look the same in JupyterLab and in the built book."""

import html
import inspect
import os
import textwrap
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import HTML, Markdown, display

import cohortlib as cl
from cohortlib.explore import BUILDING

_STAND_INS = {n for n in cl.benchmarks.names() if cl.benchmarks.info(n).evidence == "stand-in"}


def say(text: str) -> None:
    """A paragraph whose numbers are computed."""
    display(Markdown(inspect.cleandoc(text)))


def answer(text: str) -> None:
    """An exercise's answer. The built book folds the whole cell; a notebook folds this."""
    text = inspect.cleandoc(text)
    folded = f"<details><summary>Answer</summary>\n\n{text}\n\n</details>"
    display(Markdown(text if os.environ.get(BUILDING) else folded))


def outcome(run: cl.Result, digits: int = 5) -> str:
    """A run's best value with its unit, unless it found nothing feasible."""
    if not run.feasible:
        return "nothing feasible"
    return f"{run.fun:,.{digits}g} {run.objective_unit}".replace("^2", "²").strip()


def source(*functions: Callable) -> None:
    """The library's own code for these functions or classes."""
    code = "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in functions)
    origin = Path(inspect.getfile(functions[0])).relative_to(Path(cl.__file__).parents[1])
    display(Markdown(f"```python\n# {origin.as_posix()}\n{code}```"))


def _cell(value: Any, spec: str) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return "–"
    if isinstance(value, float | int | np.number):
        return format(value, spec).replace("-", "−")
    return f"{value} (stand-in)" if value in _STAND_INS else str(value)


def table(rows: Any, formats: Mapping[str, str] | None = None, folded: str = "") -> None:
    """Show a DataFrame or a list of dicts, marking each stand-in. `folded` is a fold's title."""
    frame = pd.DataFrame(rows)
    if any(frame.index.names):
        frame = frame.reset_index()
    kinds = ["number" if frame[column].dtype.kind in "fiu" else "text" for column in frame]
    specs = [(formats or {}).get(column, ".7g") for column in frame]

    def line(tag: str, texts: Any) -> str:
        cells = zip(kinds, map(html.escape, texts), strict=True)
        marked = (
            f'<{tag} class="{kind}{" long" * (len(text) > 30)}">{text}</{tag}>'
            for kind, text in cells
        )
        return f"<tr>{''.join(marked)}</tr>"

    body = "".join(line("td", map(_cell, row, specs)) for row in frame.itertuples(index=False))
    markup = (
        '<div class="book-table tex2jax_ignore mathjax_ignore" tabindex="0"><table>'
        f"<thead>{line('th', map(str, frame))}</thead><tbody>{body}</tbody></table></div>"
    )
    if folded:
        markup = f"<details><summary>{html.escape(folded)}</summary>{markup}</details>"
    display(HTML(markup))
