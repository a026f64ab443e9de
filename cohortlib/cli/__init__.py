"""The `cohortlib` command. It exits 0 on success, 1 with no feasible design, 2 on bad input."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence

import cohortlib as cl
from cohortlib.cli import check, listing, solve, study
from cohortlib.cli.shared import BAD_INPUT, INTERRUPTED, complain


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="cohortlib", description=cl.__doc__)
    parser.add_argument("--version", action="version", version=cl.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (listing, solve, check, study):
        command.add_to(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: complain(message)
            return arguments.run(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}." if error.filename else error)
    except ValueError as error:
        complain(error)
    except KeyboardInterrupt:
        complain("Interrupted.")
        return INTERRUPTED
    return BAD_INPUT
