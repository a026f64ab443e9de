"""What the subcommands have in common: exit statuses, the methods' options, and messages."""

import argparse
import re
import sys
from typing import Any

from cohortlib.methods.hybrid import READINGS

INFEASIBLE = 1
BAD_INPUT = 2
INTERRUPTED = 130


def add_method_options(command: argparse.ArgumentParser, budget: str) -> None:
    """`budget` says what happens when none is given."""
    command.add_argument("--max-evaluations", type=int, metavar="N", help=budget)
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


def add_design(command: argparse.ArgumentParser, option: str, **settings: Any) -> None:
    command.add_argument(option, nargs="+", metavar="VALUES", **settings)
    # Otherwise argparse takes a design such as -1,2,0 for an option.
    command._negative_number_matcher = re.compile(r"-\.?\d")


def design_text(words: list[str]) -> str:
    return sys.stdin.read() if words == ["-"] else " ".join(words)


def complain(message: object) -> None:
    print(f"cohortlib: {message}", file=sys.stderr)
