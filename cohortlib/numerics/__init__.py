"""The few routines that the library takes from SciPy, and what stands in where it is missing.

A browser has NumPy alone. Both modules offer the same functions, and agree to within rounding.
"""

try:
    from cohortlib.numerics import with_scipy as routines
except ImportError:
    from cohortlib.numerics import with_numpy as routines  # type: ignore[no-redef]

__all__ = ["routines"]
