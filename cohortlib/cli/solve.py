"""`cohortlib solve`."""

import argparse
import sys
from pathlib import Path
from typing import Any

import cohortlib as cl
from cohortlib.cli.shared import (
    INFEASIBLE,
    INTERRUPTED,
    add_method_options,
    method_options,
    require_writable,
)
from cohortlib.cli.trusses import add_section_options, own_truss
from cohortlib.run.registry import DEFAULT_METHOD, METHODS
from cohortlib.storage.saving import replacing


def add_to(commands: Any) -> None:
    solve = commands.add_parser("solve", help="solve a benchmark, or size a truss")
    solve.add_argument("problem", metavar="ID_OR_TRUSS_FILE")
    solve.add_argument(
        "--schedule", type=Path, metavar="FILE", help="save a truss's schedule as CSV"
    )
    solve.add_argument("--method", default=DEFAULT_METHOD, help=", ".join(METHODS))
    solve.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    solve.add_argument("--time-limit", type=float, metavar="SECONDS")
    solve.add_argument(
        "--patience", type=int, metavar="N", help="stop after N evaluations without a gain"
    )
    solve.add_argument("--checkpoint", metavar="FILE", help="save the run here, or resume it")
    solve.add_argument(
        "--no-recheck", action="store_true", help="resume without evaluating the best design again"
    )
    solve.add_argument("--plot", type=Path, metavar="FILE", help="a picture: .png, .svg or .pdf")
    solve.add_argument("--json", action="store_true", help="print the result as JSON")
    add_method_options(solve)
    add_section_options(solve)
    solve.set_defaults(run=_solve)


def _solve(arguments: argparse.Namespace) -> int:
    name, structure = arguments.problem, own_truss(arguments)
    has_structure = name.startswith("truss") and not name.endswith("-paper")
    if not structure and (has_structure or arguments.schedule):
        structure = cl.benchmarks.truss(name)
    problem = structure.problem() if structure else cl.benchmarks.get(name)
    inputs = name, arguments.sections, arguments.checkpoint
    require_writable([arguments.plot, arguments.schedule], inputs)
    if arguments.plot and arguments.plot.suffix.lower() not in (".png", ".svg", ".pdf", ".jpg"):
        raise ValueError(f"--plot needs a name ending in .png, .svg or .pdf, not {arguments.plot}.")

    try:
        result = cl.solve(
            problem,
            arguments.method,
            rng=arguments.seed,
            max_evaluations=arguments.max_evaluations,
            patience=arguments.patience,
            time_limit=arguments.time_limit,
            checkpoint=arguments.checkpoint,
            recheck=not arguments.no_recheck,
            progress=sys.stderr.isatty(),
            history=False,
            **method_options(arguments),
        )
    except OSError as error:
        if hasattr(error, "result"):  # the checkpoint could not be written
            _print(error.result, arguments.json)
        raise
    _print(result, arguments.json)
    if structure and result.nfev and (arguments.schedule or not arguments.json):
        schedule = structure.schedule(result.x)
        if not arguments.json:
            print("", schedule.readable(), sep="\n", flush=True)
        if arguments.schedule:
            schedule.to_csv(arguments.schedule, index=False)
    if arguments.plot and result.nfev:
        from matplotlib.figure import Figure

        figure = Figure((11 if structure else 6, 4.5), dpi=150, layout="constrained")
        result.plot(figure.add_subplot(1, 2 if structure else 1, 1))
        if structure:
            cl.plots.truss(structure, result.x, ax=figure.add_subplot(1, 2, 2))
        with replacing(arguments.plot) as draft:
            figure.savefig(draft)
    if result.status == "interrupted":
        return INTERRUPTED
    return 0 if result.feasible else INFEASIBLE


def _print(result: cl.Result, as_json: bool) -> None:
    print(result.to_json() if as_json else result, flush=True)
