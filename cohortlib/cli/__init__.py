"""The `cohortlib` command. It exits 0 on success, 1 with no feasible design, 2 on bad input."""

import argparse
import inspect
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import cohortlib as cl
from cohortlib import checks
from cohortlib.methods.hybrid import READINGS
from cohortlib.run.registry import DEFAULT_METHOD, METHODS, PAPER_METHODS

INFEASIBLE, BAD_INPUT, INTERRUPTED = 1, 2, 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="cohortlib", description=cl.__doc__)
    parser.add_argument("--version", action="version", version=cl.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    listing = commands.add_parser("list", help="list the benchmark problems")
    listing.add_argument("--variants", action="store_true", help="list the altered problems")
    listing.add_argument("--larger", action="store_true", help="list five larger trusses")
    listing.set_defaults(run=_list)

    solve = commands.add_parser("solve", help="solve a benchmark, or size a truss")
    solve.add_argument("problem", metavar="ID_OR_TRUSS_FILE")
    solve.add_argument("--sections", metavar="FILE", help="a catalogue of areas, CSV or Excel")
    solve.add_argument("--decimal", metavar="MARK", help="the catalogue's decimal mark: . or ,")
    solve.add_argument("--encoding", help="the catalogue's encoding, such as cp1250")
    solve.add_argument("--sheet", help="the catalogue's sheet in a workbook")
    solve.add_argument("--area-unit", metavar="UNIT", help="the catalogue's unit, such as cm2")
    solve.add_argument("--area-column", metavar="COLUMN", help="its areas' heading, or number")
    solve.add_argument(
        "--only", action="append", metavar="PATTERN", help="keep rows such as 'Pipe*' or Type=PIPE"
    )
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
    solve.add_argument("--plot", type=Path, metavar="FILE", help="a picture: .png, .svg or .pdf")
    solve.add_argument("--json", action="store_true", help="print the result as JSON")
    solve.set_defaults(run=_solve)

    study = commands.add_parser("study", help="run problems x methods x seeds, and summarise")
    study.add_argument(
        "problems", nargs="+", metavar="ID_OR_TRUSS_FILE", help="or a family, or all"
    )
    study.add_argument("--methods", nargs="+", default=PAPER_METHODS, metavar="METHOD")
    study.add_argument("--seeds", type=int, default=30, metavar="N", help="default: 30")
    study.add_argument("--workers", type=int, default=-1, metavar="N", help="default: all cores")
    study.add_argument("--out", metavar="FILE", help="save each trial here, or resume the study")
    study.add_argument("--csv", type=Path, metavar="FILE", help="write the trials as a table")
    study.set_defaults(run=_study)

    for command in (solve, study):
        command.add_argument("--max-evaluations", type=int, default=10_000, metavar="N")
        command.add_argument("-C", type=int, help="the number of candidates")
        command.add_argument("-R", type=float, help="the reduction factor of ci-spf and ci-sapf")
        command.add_argument(
            "--offset", type=_offset, help="use SAPF with this offset: a number, median or auto"
        )
        command.add_argument("--reading", help=f"of the hybrid: {', '.join(READINGS)}")
    return parser


def _offset(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text  # the penalty checks the word


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _complain(message)
            return arguments.run(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        _complain(f"{error.filename}: {error.strerror}." if error.filename else error)
    except ValueError as error:
        _complain(error)
    except KeyboardInterrupt:
        _complain("Interrupted.")
        return INTERRUPTED
    return BAD_INPUT


def _complain(message: object) -> None:
    print(f"cohortlib: {message}", file=sys.stderr)


def _list(arguments: argparse.Namespace) -> int:
    row = "{:<26}{:<11}{:>9}{:>14}  {}"
    print(row.format("id", "family", "variables", "best known", "evidence"))
    others = (
        cl.benchmarks.variants() * arguments.variants + cl.benchmarks.larger() * arguments.larger
    )
    for name in others or cl.benchmarks.names():
        known = cl.benchmarks.info(name)
        evidence = f"{known.evidence}: {known.change}" if known.change else known.evidence
        evidence += f" ({known.source})" * bool(known.published)
        print(row.format(name, known.family, len(known.best_x), f"{known.best_f:.7g}", evidence))
    return 0


def _is_benchmark(name: str) -> bool:
    """Whether `name` is an id rather than a file. If it is neither, say so."""
    ids = cl.benchmarks.names() + cl.benchmarks.variants() + cl.benchmarks.larger()
    if name not in ids and not Path(name).exists() and name == Path(name).stem:
        raise ValueError(checks.unknown("benchmark or file", name, ids))
    return name in ids


def _require_folder(output: Path | None) -> None:
    """Checked before the run, so that no work is lost to a mistyped path."""
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise ValueError(f"Cannot write {output}: give a file name in a folder that exists.")


def _solve(arguments: argparse.Namespace) -> int:
    name, structure = arguments.problem, None
    if not _is_benchmark(name):
        structure = cl.truss.load(name)
    elif (
        arguments.sections
        or arguments.schedule
        or (name.startswith("truss") and not name.endswith("-paper"))
    ):
        structure = cl.benchmarks.truss(name)
    keys = ("decimal", "encoding", "sheet", "area_unit", "area_column", "only")
    reading = {key: getattr(arguments, key) for key in keys}
    if structure and arguments.sections:
        sections = cl.truss.read_sections(arguments.sections, **reading)
        _complain(sections.taken)
        structure = structure.with_sections(sections)
    elif any(reading[key] for key in keys[3:]):
        raise ValueError("--area-unit, --area-column and --only describe a table: give --sections.")
    problem = structure.problem() if structure else cl.benchmarks.get(name)
    _require_folder(arguments.plot)
    _require_folder(arguments.schedule)
    inputs = [
        Path(path).resolve() for path in (name, arguments.sections, arguments.checkpoint) if path
    ]
    if arguments.schedule and arguments.schedule.resolve() in inputs:
        raise ValueError(f"--schedule would overwrite {arguments.schedule}. Give it another name.")
    if arguments.plot and arguments.plot.suffix.lower() not in (".png", ".svg", ".pdf", ".jpg"):
        raise ValueError(f"--plot needs a name ending in .png, .svg or .pdf, not {arguments.plot}.")

    result = cl.solve(
        problem,
        arguments.method,
        rng=arguments.seed,
        max_evaluations=arguments.max_evaluations,
        patience=arguments.patience,
        time_limit=arguments.time_limit,
        checkpoint=arguments.checkpoint,
        progress=sys.stderr.isatty(),
        history=False,
        **_options(arguments),
    )
    print(result.to_json() if arguments.json else result, flush=True)
    if structure and result.nfev and (arguments.schedule or not arguments.json):
        schedule = structure.schedule(result.x)
        if not arguments.json:
            readable = schedule.round({"weight": 2, "utilisation": 3}).astype(object).fillna("")
            print("", readable.to_string(index=False), sep="\n", flush=True)
        if arguments.schedule:
            _write_csv(schedule, arguments.schedule)
    if arguments.plot and result.nfev:
        from matplotlib.figure import Figure

        figure = Figure((11 if structure else 6, 4.5), dpi=150, layout="constrained")
        result.plot(figure.add_subplot(1, 2 if structure else 1, 1))
        if structure:
            cl.plots.truss(structure, result.x, ax=figure.add_subplot(1, 2, 2))
        figure.savefig(arguments.plot)
    if result.status == "interrupted":
        return INTERRUPTED
    return 0 if result.feasible else INFEASIBLE


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {key: getattr(arguments, key) for key in ("C", "R", "offset", "reading")}
    return {key: value for key, value in given.items() if value is not None}


def _study(arguments: argparse.Namespace) -> int:
    _require_folder(arguments.csv)
    if arguments.csv and arguments.out and arguments.csv.resolve() == Path(arguments.out).resolve():
        raise ValueError("--csv would overwrite the study in --out. Give it another name.")
    groups = {"all": cl.benchmarks.names(), "larger": cl.benchmarks.larger()}
    groups |= {family: cl.benchmarks.names(family) for family in cl.benchmarks.FAMILIES}
    names = [name for given in arguments.problems for name in groups.get(given, [given])]
    problems = {n: n if _is_benchmark(n) else cl.truss.load(n).problem() for n in names}
    methods = {method: _options(arguments) for method in arguments.methods}
    for option in ("R", "reading"):  # in a mixed study, each is for the methods that have it
        takers = [m for m in METHODS if option in inspect.signature(METHODS[m][0]).parameters]
        if methods.keys() & takers:
            for method in methods.keys() - takers:
                methods[method].pop(option, None)
    trials = cl.study.run(
        problems,
        methods,
        arguments.seeds,
        max_evaluations=arguments.max_evaluations,
        path=arguments.out,
        workers=arguments.workers,
    )
    print(cl.study.summarise(trials).to_string(float_format="{:.6g}".format))
    if arguments.csv:
        _write_csv(trials, arguments.csv)
    return 0


def _write_csv(table: Any, path: Path) -> None:
    # A spreadsheet would run a name that starts like a formula.
    table.replace(r"^(?=[=+\-@\t\r])", "'", regex=True).to_csv(path, index=False)
