"""The options that give a truss a table of sections, for `solve` and `check`."""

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
    reading = {key: getattr(arguments, key) for key in _OPTIONS}
    if not arguments.sections:
        if given := [key.replace("_", "-") for key in _OPTIONS if reading[key]]:
            raise ValueError(f"--{given[0]} describes a table: give --sections.")
        return truss
    truss = truss or cl.benchmarks.truss(name)
    sections = cl.truss.read_sections(arguments.sections, **reading)
    complain(sections.taken)
    return truss.with_sections(sections)
