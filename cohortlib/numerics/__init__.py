"""The few routines that the library takes from SciPy, and the same again in NumPy.

A browser has NumPy alone. Both modules offer the same functions, and agree to within rounding.
"""

try:
    from cohortlib.numerics import with_scipy as routines
except ImportError:
    from cohortlib.numerics import with_numpy as routines  # type: ignore[no-redef]

__all__ = ["routines"]
