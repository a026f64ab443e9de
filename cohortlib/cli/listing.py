"""`cohortlib list`."""

import argparse
from typing import Any

import cohortlib as cl


def add_to(commands: Any) -> None:
    listing = commands.add_parser("list", help="list the benchmark problems")
    listing.add_argument("--variants", action="store_true", help="list the altered problems")
    listing.add_argument("--larger", action="store_true", help="list five larger trusses")
    listing.set_defaults(run=_list)


def _list(arguments: argparse.Namespace) -> int:
    row = "{:<26}{:<11}{:>9}{:>14}  {}"
    print(row.format("id", "family", "variables", "best known", "evidence"))
    others = cl.benchmarks.variants() if arguments.variants else []
    if arguments.larger:
        others += cl.benchmarks.larger()
    for name in others or cl.benchmarks.names():
        known = cl.benchmarks.info(name)
        evidence = f"{known.evidence}: {known.change}" if known.change else known.evidence
        if known.published:
            evidence += f" ({known.source})"
        print(row.format(name, known.family, len(known.best_x), f"{known.best_f:.7g}", evidence))
    return 0
