"""Choosing one move for each variable, so that the modelled constraints hold."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import OptimizeResult, linprog
from scipy.sparse import coo_array

from cohortlib.methods.refine.model import Options
from cohortlib.variables import Array

STEEPEST_PRICE = 100.0
VIOLATION_MARKUP = 30.0
FEW_ENTRIES = 300
NEGLIGIBLE = 1e-4  # of the largest change that one step makes in a constraint


@dataclass
class Relaxation:
    """The share of each move in the best blend, and the price of each constraint."""

    blend: Array
    prices: Array


def relax(options: Options) -> Relaxation | None:
    """Let each variable blend its moves: a linear programme, whose duals are the prices.

    A constraint that many variables touch is dear to include, and such constraints tend to come
    in families of which few bind. So each joins only once a solution has broken it.
    """
    offered = np.isfinite(options.cost)
    use = np.where(np.abs(options.use) > NEGLIGIBLE, options.use, 0)[offered]
    included = np.count_nonzero(use, axis=0) <= FEW_ENTRIES
    included[np.argsort(-options.c)[:1]] = True
    blend, prices = np.zeros(offered.shape), np.zeros(len(options.c))
    for batch in (4, 16, len(prices), 0):
        solution = _programme(options.cost, use[:, included], options.c[included])
        if not solution.success:
            return None
        blend[offered], prices[included] = solution.x[: len(use)], -solution.ineqlin.marginals
        broken = np.where(included, 0, options.c + blend[offered] @ use)
        if not (broken > 1e-6).any():
            break
        included |= broken >= np.sort(broken[~included])[-batch:][0]
    return Relaxation(blend, prices)


def _programme(cost: Array, use: Array, c: Array) -> OptimizeResult:
    """The shares of each variable's moves add up to 1. A constraint may give, at a steep price."""
    offered, (count, m) = np.isfinite(cost), use.shape
    (move, row), slacks = use.nonzero(), np.arange(m)
    limits = (np.r_[use[move, row], -np.ones(m)], (np.r_[row, slacks], np.r_[move, count + slacks]))
    shares = (np.ones(count), (offered.nonzero()[0], np.arange(count)))
    return linprog(
        np.concatenate([cost[offered], np.full(m, STEEPEST_PRICE)]),
        A_ub=coo_array(limits, shape=(m, count + m)),
        b_ub=-c,
        A_eq=coo_array(shares, shape=(len(cost), count + m)),
        b_eq=np.ones(len(cost)),
        method="highs-ds",
        options={"presolve": False},
    )


def beam_search(
    options: Options,
    relaxation: Relaxation,
    discretes: Array,
    width: int,
    moves_each: int,
    to_beat: float = np.inf,
) -> tuple[Array, Array]:
    """Round the blend: the `width` most promising points, best first, and their modelled cost.

    Discrete variables are fixed one by one. A partial choice is scored by its reduced cost (its
    cost at the relaxation's prices, above the cheapest), plus the violation or the wasted slack
    that the variables still open are unlikely to make good. Reals stay open to the end. As in
    branch and bound, a choice is dropped once it is sure to cost `to_beat` or more.
    """
    blend, prices = relaxation.blend, relaxation.prices
    priced = options.cost + options.use @ prices
    reduced = priced - priced.min(axis=1, keepdims=True)
    bound = priced.min(axis=1).sum() + prices @ options.c
    gap = to_beat - bound
    blended = np.einsum("jk,jkm->jm", blend, options.use)
    shift = options.use - blended[:, None]
    of_reals = np.delete(shift, discretes, axis=0)
    ease, fill = of_reals.min(axis=1).sum(axis=0), of_reals.max(axis=1).sum(axis=0)

    slots = np.arange(blend.shape[1])
    tie_break = 1e-6 * np.abs(slots - (blend @ slots)[:, None]) - 1e-4 * blend
    moves = np.argsort(reduced + tie_break, axis=1)[:, :moves_each]
    each = np.arange(len(blend))[:, None]
    reduced, shift = reduced[each, moves], shift[each, moves]
    impact = np.abs(shift[discretes, 1] - shift[discretes, 0]) @ (prices + 0.01)
    order = discretes[np.argsort(-impact, kind="stable")]

    c = options.c + blended.sum(axis=0)
    worst = np.where(reduced[order, :, None] < gap, shift[order], 0).max(axis=1).sum(axis=0)
    live = (prices > 0) | (c + worst + ease > 0)
    leeways = _leeway(reduced[order], shift[order][..., live])
    c, shift, blended, ease, fill, prices = (
        part[..., live].astype(np.float32) for part in (c[None], shift, blended, ease, fill, prices)
    )
    undo_open_moves = -blended[order].sum(axis=0)
    cost, trail, binding = np.zeros(1), [], np.flatnonzero(prices)

    def scored(low: Array, high: Array, markup: float) -> Array:
        over = np.maximum(c + low, 0) @ (prices + np.float32(0.1))
        return cost + markup * over - np.minimum(c[:, binding] + high[binding], 0) @ prices[binding]

    for j, leeway in zip(order, leeways.astype(np.float32), strict=True):
        parent, move = (cost[:, None] + reduced[j] < gap).nonzero()
        if not len(parent):
            return np.empty((0, len(blend))), np.empty(0)
        cost, c = cost[parent] + reduced[j, move], c[parent] + shift[j, move]
        undo_open_moves += blended[j]
        kept = np.arange(len(cost))
        if len(cost) > width or j == order[-1]:
            score = scored(ease - leeway, fill + leeway, VIOLATION_MARKUP)
            kept = _lowest(score, width)
            if j != order[-1]:
                # A second beam expects the open variables to stay put, and keeps small moves alive.
                cautious = scored(undo_open_moves + ease, undo_open_moves + fill, 3)
                cautious[kept] = np.inf
                kept = np.concatenate([kept, _lowest(cautious, min(width, len(cost) - width))])
            c, cost, score = c[kept], cost[kept], score[kept]
        trail.append((parent[kept], moves[j, move[kept]]))

    rows = np.argsort(score)[: (score < gap).sum()]
    modelled_cost, points = score[rows] + bound, np.tile(options.blended(blend), (len(rows), 1))
    for j, (parent, move) in zip(order[::-1], trail[::-1], strict=True):
        points[:, j], rows = options.points[j, move[rows]], parent[rows]
    return points, modelled_cost


def _lowest(score: Array, count: int) -> Array:
    return np.argpartition(score, min(count, len(score)) - 1)[:count]


def _leeway(reduced: Array, shift: Array) -> Array:
    """For each variable, how far the later ones can cheaply move each constraint."""
    runners_up = reduced[:, 1][np.isfinite(reduced[:, 1])]
    odds = np.exp(-reduced / max(np.median(runners_up) if runners_up.size else 0, 1e-3))
    variance = np.einsum("jk,jkm->jm", odds / odds.sum(axis=1, keepdims=True), shift**2)
    later = np.vstack([variance[1:], np.zeros_like(variance[:1])])
    return np.sqrt(later[::-1].cumsum(axis=0)[::-1])
