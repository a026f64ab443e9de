"""Results that were pickled by version 0.2.0 name this module."""

from cohortlib.run.result import Result as Result
