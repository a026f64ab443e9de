"""Results that were pickled by version 0.2.0 name this module."""

from cohortlib.run.history import Attempt as Attempt
from cohortlib.run.history import History as History
