"""The truss that the arguments of `solve` or `check` describe, with its table of sections."""

import argparse

import cohortlib as cl
from cohortlib.cli.shared import complain
from cohortlib.truss import Truss

_OPTIONS = (
    "decimal", "encoding", "sheet",
    "area_unit", "area_column", "radius_column", "name_column", "only"
)  # fmt: skip


def add_section_options(command: argparse.ArgumentParser) -> None:
    table = command.add_argument_group("a truss's sections")
    table.add_argument("--sections", metavar="FILE", help="a catalogue of areas, CSV or Excel")
    table.add_argument("--decimal", metavar="MARK", help="the catalogue's decimal mark: . or ,")
    table.add_argument("--encoding", help="the catalogue's encoding, such as cp1250")
    table.add_argument("--sheet", help="the catalogue's sheet in a workbook")
    table.add_argument("--area-unit", metavar="UNIT", help="the catalogue's unit, such as cm2")
    table.add_argument("--area-column", metavar="COLUMN", help="its areas' heading, or number")
    table.add_argument("--radius-column", metavar="COLUMN", help="likewise, its least radii")
    table.add_argument("--name-column", metavar="COLUMN", help="likewise, its names")
    table.add_argument(
        "--only", action="append", metavar="PATTERN", help="keep rows such as 'Pipe*' or Type=PIPE"
    )


def own_truss(arguments: argparse.Namespace) -> Truss | None:
    """The truss in a file, or any truss with `--sections`. None for a benchmark as it stands."""
    name = arguments.problem
    truss = None if cl.benchmarks.is_id(name) else cl.truss.load(name)
    options = {key: getattr(arguments, key) for key in _OPTIONS}
    if not arguments.sections:
        if given := [key.replace("_", "-") for key in _OPTIONS if options[key]]:
            raise ValueError(f"--{given[0]} describes a table: give --sections.")
        return truss
    truss = truss or cl.benchmarks.truss(name)
    sections = cl.truss.read_sections(arguments.sections, **options)
    complain(sections.taken)
    return truss.with_sections(sections)


def truss_to_size(arguments: argparse.Namespace) -> Truss | None:
    """As `own_truss`, or else a benchmark's truss. `--schedule` refuses a benchmark with none."""
    if truss := own_truss(arguments):
        return truss
    name = arguments.problem
    if arguments.schedule or (name.startswith("truss") and not name.endswith("-paper")):
        return cl.benchmarks.truss(name)
    return None
