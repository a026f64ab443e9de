"""What the subcommands have in common."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cohortlib.methods.hybrid import READINGS
from cohortlib.storage.saving import require_replaceable

INFEASIBLE, BAD_INPUT, INTERRUPTED = 1, 2, 130


def add_method_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--max-evaluations", type=int, default=10_000, metavar="N")
    command.add_argument("-C", type=int, help="the number of candidates")
    command.add_argument("-R", type=float, help="the reduction factor of ci-spf and ci-sapf")
    command.add_argument(
        "--offset",
        type=_offset,
        help="use SAPF with this offset: a number, median, auto or if-needed",
    )
    command.add_argument("--reading", help=f"of the hybrid: {', '.join(READINGS)}")


def _offset(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text  # the penalty checks the word


def method_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {key: getattr(arguments, key) for key in ("C", "R", "offset", "reading")}
    return {key: value for key, value in given.items() if value is not None}


def complain(message: object) -> None:
    print(f"cohortlib: {message}", file=sys.stderr)


def require_writable(outputs: Iterable[Path | None], inputs: Iterable[str | None]) -> None:
    """Checked before the run, so that no work and no file is lost to a mistyped path."""
    taken = [Path(name) for name in inputs if name]
    for output in filter(None, outputs):
        if output.is_dir() or not output.parent.is_dir():
            raise ValueError(f"Cannot write {output}: give a file name in a folder that exists.")
        if any(_same_file(output, other) for other in taken):
            raise ValueError(f"That would overwrite {output}. Give the output another name.")
        require_replaceable(output)
        taken.append(output)


def _same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()
