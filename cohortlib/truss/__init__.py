"""Pin-jointed trusses: finite element analysis, sizing problems, and their files."""

from cohortlib import old_paths
from cohortlib.sections.catalogue import Catalogue
from cohortlib.sections.reader import read_sections
from cohortlib.truss.file import from_dict, load
from cohortlib.truss.generate import tower
from cohortlib.truss.structure import Analysis, Truss

__all__ = ["Analysis", "Catalogue", "Truss", "from_dict", "load", "read_sections", "tower"]
__getattr__ = old_paths.fallback(__name__)
