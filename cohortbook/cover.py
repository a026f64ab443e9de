"""Redraw the README's picture: `python -m cohortbook.cover`, from the project's root."""

from matplotlib.figure import Figure

import cohortlib as cl

if __name__ == "__main__":
    truss, known = cl.benchmarks.truss("truss-10-case1"), cl.benchmarks.info("truss-10-case1")
    methods = ("ci-refine", "ci-sapf-cbo", "ci-sapf")
    runs = {m: cl.solve(truss.problem(), m, rng=0, max_evaluations=6000) for m in methods}
    figure = Figure((8, 2.3), dpi=110, layout="constrained")
    left, right = figure.subplots(1, 2, gridspec_kw={"wspace": 0.08})
    cl.plots.truss(truss, known.best_x, ax=left)
    cl.plots.convergence(runs, ax=right).set(ylim=(5400, 7500), ylabel="best weight (lb)")
    figure.savefig("book/_static/cover.png")
