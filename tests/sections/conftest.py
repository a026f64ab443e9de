from pathlib import Path

import pytest

import cohortlib as cl

INPUTS = Path(__file__).parent / "inputs"


@pytest.fixture
def read(tmp_path):
    def from_text(content, **options):
        (tmp_path / "table.csv").write_text(content, encoding="utf-8")
        return cl.truss.read_sections(tmp_path / "table.csv", **options)

    return from_text


@pytest.fixture
def roof():
    """A roof whose struts have the radii of a law, or the table's where those are less."""
    return cl.truss.load(INPUTS / "roof.json")


@pytest.fixture
def euler_roof():
    """The same roof with no law, so that each section needs a radius of its own."""
    return cl.truss.load(INPUTS / "roof-euler.json")
