"""`cohortlib check`."""

import argparse
from typing import Any

import cohortlib as cl
from cohortlib.cli.shared import INFEASIBLE, add_design, design_text
from cohortlib.cli.trusses import add_section_options, own_truss


def add_to(commands: Any) -> None:
    check = commands.add_parser("check", help="judge a design of a benchmark, or of a truss")
    check.add_argument("problem", metavar="ID_OR_TRUSS_FILE")
    add_design(check, "--design", required=True, help="or - for standard input")
    check.add_argument("--json", action="store_true", help="print the verdict as JSON")
    add_section_options(check)
    check.set_defaults(run=_check)


def _check(arguments: argparse.Namespace) -> int:
    text = design_text(arguments.design)
    verdict = cl.check(own_truss(arguments) or arguments.problem, text)
    print(verdict.to_json() if arguments.json else verdict)
    return 0 if verdict.feasible else INFEASIBLE
