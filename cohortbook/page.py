"""Text and tables that look the same in JupyterLab and in the built book."""

import html
import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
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


def outcome(run: cl.Result, digits: int = 5) -> str:
    """A run's best value with its unit, unless it found nothing feasible."""
    if not run.feasible:
        return "nothing feasible"
    return f"{run.fun:,.{digits}g} {run.objective_unit}".replace("^2", "²").strip()


def source(*functions: Callable) -> None:
    """The library's own code for these functions or classes, folded."""
    code = "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in functions)
    origin = Path(inspect.getfile(functions[0])).relative_to(Path(cl.__file__).parents[1])
    title, listing = f"The library's version, in {origin.as_posix()}", f"```python\n{code}```"
    folded = f"<details><summary>{title}</summary>\n\n{listing}\n\n</details>"
    display(
        Markdown(f":::{{dropdown}} {title}\n{listing}\n:::" if os.environ.get(BUILDING) else folded)
    )


def marked(name: str, form: str = "{}") -> str:
    """A problem's name in `form`, and a warning if it is a stand-in."""
    return form.format(name) + " (stand-in)" * (name in _STAND_INS)


def _is_numeric(column: pd.Series) -> bool:
    """Published figures stay text, so as to keep their digits, but line up as numbers."""
    if column.dtype.kind == "b":
        return False
    return bool(pd.to_numeric(column.dropna(), errors="coerce").notna().all())


def _cell(value: Any, spec: str, numeric: bool) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return "–"
    text = format(value, spec) if isinstance(value, float | int | np.number) else str(value)
    return text.replace("-", "−") if numeric else marked(text)


def table(
    rows: Any, formats: Mapping[str, str] | None = None, folded: str = "", note: str = ""
) -> None:
    """Show a DataFrame or a list of dicts, marking each stand-in.

    `folded` is a fold's title. The column named by `note` is written beneath each row.
    """
    frame = pd.DataFrame(rows)
    if any(frame.index.names):
        frame = frame.reset_index()
    notes = frame.pop(note).fillna("") if note else [""] * len(frame)
    numeric = [_is_numeric(frame[column]) for column in frame]
    specs = [(formats or {}).get(column, ".7g") for column in frame]

    def line(tag: str, texts: Any) -> str:
        cells = (
            f'<{tag} class="{"number" if number else "text"}{" long" * (len(text) > 30)}">'
            f"{html.escape(text)}</{tag}>"
            for number, text in zip(numeric, texts, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    body = ""
    for row, remark in zip(frame.itertuples(index=False), notes, strict=True):
        beneath = (
            f'<tr><td class="remark" colspan="{len(row)}" style="text-align:left">'
            f"<div>{html.escape(remark)}</div></td></tr>"
        )
        values = line("td", map(_cell, row, specs, numeric))
        body += f"<tbody>{values}{beneath if remark else ''}</tbody>"
    markup = (
        '<div class="book-table tex2jax_ignore mathjax_ignore" tabindex="0"><table>'
        f"<thead>{line('th', map(str, frame))}</thead>{body}</table></div>"
    )
    if folded:
        markup = f"<details><summary>{html.escape(folded)}</summary>{markup}</details>"
    display(HTML(markup))


def listed(names: Iterable[str]) -> str:
    """Ids in code type, joined as a sentence would join them."""
    *others, last = (f"`{name}`" for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def best_design(name: str) -> str:
    """A sentence that gives a benchmark's best known design and its value."""
    info, problem = cl.benchmarks.info(name), cl.benchmarks.get(name)
    sizes = ", ".join(
        f"{v.name} = {x:.6g} {v.unit}".strip().replace(" ", "\xa0")
        for v, x in zip(problem.variables, info.best_x, strict=True)
    )
    value = f"{info.best_f:.7g} {problem.objective_unit}".strip().replace("$", "dollars")
    sentence = f"The best known {problem.objective_name} is {value}, at {sizes}."
    return sentence.replace("^2", "²").replace("^3", "³")
