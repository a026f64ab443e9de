"""`check`: reading a design that was found elsewhere, and judging it."""
