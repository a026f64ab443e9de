"""Text that looks the same in JupyterLab and in the built book."""

import inspect
import os
import textwrap
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

import cohortlib as cl
from cohortbook import outputs
from cohortlib.explore import BUILDING


def say(text: str) -> None:
    """A paragraph whose numbers are computed."""
    text = inspect.cleandoc(text)
    outputs.display({"text/markdown": text}, {"kind": "prose", "text": text})


def outcome(run: cl.Result, digits: int = 5) -> str:
    """A run's best value with its unit, unless it found nothing feasible."""
    if not run.feasible:
        return "nothing feasible"
    return f"{run.fun:,.{digits}g} {run.objective_unit}".replace("^2", "²").strip()


def source(*functions: Callable) -> None:
    """Our own code for these functions or classes, folded."""
    code = "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in functions)
    origin = Path(inspect.getfile(functions[0])).relative_to(Path(cl.__file__).parents[1])
    whose = "The library's version" if origin.parts[0] == "cohortlib" else "The code"
    folded = folded_code(f"{whose}, in {origin.as_posix()}", code)
    outputs.display({"text/markdown": folded}, {"kind": "print", "text": code})


def folded_code(title: str, code: str, kind: str = "") -> str:
    """Markdown for a listing under a fold. In the built book, the fold has the class `kind`."""
    listing = f"```python\n{code.rstrip()}\n```"
    if not os.environ.get(BUILDING):
        return f"<details><summary>{title}</summary>\n\n{listing}\n\n</details>"
    option = f":class-container: {kind}\n" if kind else ""
    return f":::{{dropdown}} {title}\n{option}{listing}\n:::"


@cache
def _stand_ins() -> set[str]:
    return {n for n in cl.benchmarks.names() if cl.benchmarks.info(n).evidence == "stand-in"}


def marked(name: str, form: str = "{}") -> str:
    """A problem's name in `form`, and a warning if it is a stand-in."""
    words = form.format(name)
    return f"{words} (stand-in)" if name in _stand_ins() else words


def listed(names: Iterable[str]) -> str:
    """Ids in code type, joined as a sentence would join them."""
    *others, last = (f"`{name}`" for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def best_design(name: str) -> str:
    """A sentence that gives a benchmark's best known design and its value."""
    info = cl.benchmarks.info(name)
    problem = cl.benchmarks.get(name)
    sizes = ", ".join(
        f"{v.name} = {x:.6g} {v.unit}".strip().replace(" ", "\xa0")
        for v, x in zip(problem.variables, info.best_x, strict=True)
    )
    value = f"{info.best_f:.7g} {problem.objective_unit}".strip().replace("$", "dollars")
    sentence = f"The best known {problem.objective_name} is {value}, at {sizes}."
    return sentence.replace("^2", "²").replace("^3", "³")
