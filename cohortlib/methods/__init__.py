"""The paper's methods: its penalties, CI, CBO and their hybrid."""

from cohortlib import old_paths

__getattr__ = old_paths.fallback(__name__)
