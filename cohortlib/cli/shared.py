"""What the subcommands have in common: exit statuses, the methods' options, and messages."""

import argparse
import sys
from typing import Any

from cohortlib.methods.hybrid import READINGS

INFEASIBLE = 1
BAD_INPUT = 2
INTERRUPTED = 130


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
