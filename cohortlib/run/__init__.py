"""Running a method on a problem.

Read `solver.py` first. Then `driver.py` runs the method, `loop.py` takes each batch from points to
scores, `evaluator.py` calls the model, `ledger.py` counts, and `outcome.py` makes the result.
"""
