"""Choosing one move for each variable, so that the modelled constraints hold."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from cohortlib.methods.refine.model import Options
from cohortlib.variables import Array

STEEPEST_PRICE = 100.0
VIOLATION_MARKUP = 30.0


@dataclass
class Relaxation:
    """The share of each move in the best blend, and the price of each constraint."""

    blend: Array
    prices: Array


def relax(options: Options) -> Relaxation | None:
    """Let each variable blend its moves: a linear programme, whose duals are the prices."""
    offered, m = np.isfinite(options.cost), len(options.c)
    if not m:
        return Relaxation(np.eye(offered.shape[1])[options.cost.argmin(axis=1)], np.empty(0))
    variable = offered.nonzero()[0]
    one_each = np.zeros((len(offered), len(variable) + m))
    one_each[variable, np.arange(len(variable))] = 1
    solution = linprog(
        np.concatenate([options.cost[offered], np.full(m, STEEPEST_PRICE)]),
        A_ub=np.hstack([options.use[offered].T, -np.eye(m)]),
        b_ub=-options.c,
        A_eq=one_each,
        b_eq=np.ones(len(offered)),
        method="highs-ds",
        options={"presolve": False},
    )
    if not solution.success:
        return None
    blend = np.zeros(offered.shape)
    blend[offered] = solution.x[: len(variable)]
    return Relaxation(blend, -solution.ineqlin.marginals)


def beam_search(
    options: Options, relaxation: Relaxation, discretes: Array, width: int, moves_each: int
) -> tuple[Array, Array]:
    """Round the blend: the `width` most promising points, best first, and their modelled cost.

    Discrete variables are fixed one by one. A partial choice is scored by its regret (cost
    at the relaxation's prices, above the cheapest), plus the violation or the wasted slack
    that the variables still open are unlikely to make good. Reals stay open to the end.
    """
    blend, prices = relaxation.blend, relaxation.prices
    priced = options.cost + options.use @ prices
    regret = priced - priced.min(axis=1, keepdims=True)
    blended = np.einsum("jk,jkm->jm", blend, options.use)
    shift = options.use - blended[:, None]
    of_reals = np.delete(shift, discretes, axis=0)
    ease, fill = of_reals.min(axis=1).sum(axis=0), of_reals.max(axis=1).sum(axis=0)

    slots = np.arange(blend.shape[1])
    tie_break = 1e-6 * np.abs(slots - (blend @ slots)[:, None]) - 1e-4 * blend
    moves = np.argsort(regret + tie_break, axis=1)[:, :moves_each]
    each = np.arange(len(blend))[:, None]
    regret, shift = regret[each, moves], shift[each, moves]
    impact = np.abs(shift[discretes, 1] - shift[discretes, 0]) @ (prices + 0.01)
    order = discretes[np.argsort(-impact, kind="stable")]

    c = (options.c + blended.sum(axis=0))[None]
    undo_open_moves = -blended[order].sum(axis=0)
    cost, trail = np.zeros(1), []

    def scored(low: Array, high: Array, markup: float) -> Array:
        return cost + np.maximum(low, 0) @ (markup * (prices + 0.1)) - np.minimum(high, 0) @ prices

    for j, leeway in zip(order, _leeway(regret[order], shift[order]), strict=True):
        cost = (cost[:, None] + regret[j]).ravel()
        c = (c[:, None] + shift[j]).reshape(len(cost), len(prices))
        undo_open_moves += blended[j]
        score = scored(c + (ease - leeway), c + (fill + leeway), VIOLATION_MARKUP)
        kept = _lowest(score, width)
        if len(score) > width and j != order[-1]:
            # A second beam expects the open variables to stay put, and keeps small moves alive.
            cautious = scored(c + (undo_open_moves + ease), c + (undo_open_moves + fill), 3)
            cautious[kept] = np.inf
            kept = np.concatenate([kept, _lowest(cautious, min(width, len(score) - width))])
        c, cost, score = c[kept], cost[kept], score[kept]
        trail.append(kept)

    rows = np.argsort(score)[: np.isfinite(score).sum()]
    modelled_cost = score[rows] + priced.min(axis=1).sum() + prices @ options.c
    points = np.tile(options.blended(blend), (len(rows), 1))
    for j, kept in zip(order[::-1], trail[::-1], strict=True):
        rows, move = np.divmod(kept[rows], moves.shape[1])
        points[:, j] = options.points[j, moves[j, move]]
    return points, modelled_cost


def _lowest(score: Array, count: int) -> Array:
    return np.argpartition(score, min(count, len(score)) - 1)[:count]


def _leeway(regret: Array, shift: Array) -> Array:
    """For each variable, how far the later ones can cheaply move each constraint."""
    runners_up = regret[:, 1][np.isfinite(regret[:, 1])]
    odds = np.exp(-regret / max(np.median(runners_up) if runners_up.size else 0, 1e-3))
    variance = np.einsum("jk,jkm->jm", odds / odds.sum(axis=1, keepdims=True), shift**2)
    later = np.vstack([variance[1:], np.zeros_like(variance[:1])])
    return np.sqrt(later[::-1].cumsum(axis=0)[::-1])
