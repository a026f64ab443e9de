"""`cohortlib solve`: its options, and the run that they describe."""

import argparse
from pathlib import Path
from typing import Any

import cohortlib as cl
from cohortlib.cli import outputs
from cohortlib.cli.shared import (
    INFEASIBLE,
    INTERRUPTED,
    add_design,
    add_method_options,
    design_text,
    method_options,
)
from cohortlib.cli.trusses import add_section_options, truss_to_size
from cohortlib.run.registry import DEFAULT_METHOD, METHODS


def add_to(commands: Any) -> None:
    solve = commands.add_parser("solve", help="solve a benchmark, or size a truss")
    solve.add_argument("problem", metavar="ID_OR_TRUSS_FILE")
    solve.add_argument(
        "--schedule", type=Path, metavar="FILE", help="save a truss's schedule as CSV"
    )
    solve.add_argument("--method", default=DEFAULT_METHOD, help=", ".join(METHODS))
    solve.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    add_design(solve, "--x0", help="a design to start from, written as for check")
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
    add_method_options(solve, budget="by default ci-refine stops when done, and others at 10,000")
    add_section_options(solve)
    solve.set_defaults(run=_solve)


def _solve(arguments: argparse.Namespace) -> int:
    truss = truss_to_size(arguments)
    problem = truss.problem() if truss else cl.benchmarks.get(arguments.problem)
    inputs = [arguments.problem, arguments.sections, arguments.checkpoint]
    outputs.require_writable([arguments.plot, arguments.schedule], inputs)
    if arguments.plot:
        outputs.require_picture_name(arguments.plot)

    x0 = None
    if arguments.x0:
        x0 = cl.check(truss or problem, design_text(arguments.x0), search=0).design
    result = _run(problem, x0, arguments)
    outputs.print_result(result, arguments.json)
    if result.nfev and truss:
        outputs.give_schedule(truss, result, arguments.json, arguments.schedule)
    if result.nfev and arguments.plot:
        outputs.save_picture(truss, result, arguments.plot)
    if result.status == "interrupted":
        return INTERRUPTED
    return 0 if result.feasible else INFEASIBLE


def _run(
    problem: cl.Problem, x0: dict[str, float] | None, arguments: argparse.Namespace
) -> cl.Result:
    try:
        return cl.solve(
            problem,
            arguments.method,
            rng=arguments.seed,
            max_evaluations=arguments.max_evaluations,
            x0=x0,
            patience=arguments.patience,
            time_limit=arguments.time_limit,
            checkpoint=arguments.checkpoint,
            recheck=not arguments.no_recheck,
            history=False,
            **method_options(arguments),
        )
    except OSError as error:
        if hasattr(error, "result"):  # the checkpoint could not be written
            outputs.print_result(error.result, arguments.json)
        raise
