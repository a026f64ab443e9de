"""Pin-jointed trusses: finite element analysis, sizing problems, and their files."""

from cohortlib.sections.catalogue import Catalogue
from cohortlib.sections.reader import read_sections
from cohortlib.truss.analysis import Analysis
from cohortlib.truss.file import from_dict, load
from cohortlib.truss.generate import tower
from cohortlib.truss.structure import Truss

__all__ = ["Analysis", "Catalogue", "Truss", "from_dict", "load", "read_sections", "tower"]
