"""SciPy's SLSQP on the relaxed problem, and two ways of rounding its answer.

These peers call the model between catalogue entries, which a true black box would not allow.
Such calls are charged, and never count as solutions.
"""

import numpy as np
from entry import FAILED
from meter import Meter
from scipy import optimize

from cohortlib.problem import Array


class _Scaled:
    """The free variables of a design on the unit box, as an expert would pose them.

    A positive variable that spans a decade is logarithmic, as in ci-refine. Each response is
    divided by the size of its first gradient. Gradients are forward differences, all charged.
    """

    def __init__(self, meter: Meter, x: Array, free: Array) -> None:
        self.meter, self.x, self.free = meter, x, free
        self.low, self.high = meter.lower[free], meter.upper[free]
        self.log = (self.low > 0) & (self.high >= 10 * self.low)
        self.origin = self._warp(self.low)
        self.length = self._warp(self.high) - self.origin
        self.start = np.clip((self._warp(x[free]) - self.origin) / self.length, 0, 1)
        _, g, h = meter.design(x)
        self.g, self.h = slice(1, 1 + len(g)), slice(1 + len(g), 1 + len(g) + len(h))
        self.scale, self._last = 1.0, (None, None)
        size = np.linalg.norm(self.slopes(self.start), axis=1)
        self.moves = np.greater(size, 0)
        self.scale = np.where(self.moves, size, 1.0)

    def _warp(self, x: Array) -> Array:
        return np.log(x, out=x.copy(), where=self.log)

    def design(self, u: Array) -> Array:
        x, u = self.x.copy(), np.clip(np.nan_to_num(u), 0, 1)
        w = self.origin + u * self.length
        w = np.clip(np.exp(w, out=w, where=self.log), self.low, self.high)
        w = np.where(u < 1e-13, self.low, np.where(u > 1 - 1e-13, self.high, w))
        x[self.free] = np.where(u == self.start, x[self.free], w)
        return x

    def _raw(self, u: Array) -> Array:
        f, g, h = self.meter.design(self.design(u))
        return np.concatenate([[f], g, h])

    def values(self, u: Array) -> Array:
        return self._raw(u) / self.scale

    def slopes(self, u: Array) -> Array:
        if self._last[0] != u.tobytes():
            size = np.where(self.log, 1, np.maximum(10 * np.abs(self.design(u)[self.free]), 1))
            steps = 1e-8 * np.minimum(size / self.length, 1) * np.where(u > 1 - 1e-7, -1, 1)
            here = self._raw(u)
            change = np.array([self._raw(u + d) - here for d in np.diag(steps)]).T
            self._last = u.tobytes(), np.where(np.abs(change) < FAILED / 2, change, 0) / steps
        return self._last[1] / np.reshape(self.scale, (-1, 1))

    def minimised(
        self, u: Array, ftol: float, below: Array, signs: Array, room: Array | float, equal: Array
    ) -> Array:
        """SLSQP from u, with the responses `below`, times `signs`, at most `room`; `equal` at 0."""
        limits = {
            "type": "ineq",
            "fun": lambda u: room - signs * self.values(u)[below],
            "jac": lambda u: -signs[:, None] * self.slopes(u)[below],
        }
        equations = {
            "type": "eq",
            "fun": lambda u: self.values(u)[equal],
            "jac": lambda u: self.slopes(u)[equal],
        }
        return optimize.minimize(
            lambda u: self.values(u)[0],
            u,
            jac=lambda u: self.slopes(u)[0].copy(),
            method="SLSQP",
            bounds=[(0, 1)] * len(u),
            options={"ftol": ftol, "maxiter": 100 + 5 * len(u)},
            constraints=[kind for kind, rows in ((limits, below), (equations, equal)) if len(rows)],
        ).x


def _slsqp(meter: Meter, x: Array, free: Array, ftol: float = 1e-10) -> Array:
    """The design x, with its free variables optimised."""
    if not free.any() or meter.design(x)[0] >= FAILED:
        return x
    s = _Scaled(meter, x, free)
    u, band = s.start, 0.99 * meter.problem.equality_tolerance
    if (s.values(u)[s.g][~s.moves[s.g]] > 1e-6).any() and not free.all():
        return x  # no free variable can mend that constraint
    rows = np.arange(len(s.scale))
    g, h = rows[s.g], rows[s.h]
    # Exact equalities first. Then, if that ended near feasibility, the band and a small margin.
    for last_pass in (False, True):
        if last_pass:
            signs = np.repeat([1, 1, -1], [len(g), len(h), len(h)])
            room = np.r_[-1e-9 * s.moves[g], np.tile(band / s.scale[h], 2)]
            below, equal = np.r_[g, h, h], h[:0]
        else:
            signs, room, below, equal = np.ones(len(g)), 0, g, h[s.moves[h]]
            if len(equal) > len(u):
                continue
        u = s.minimised(u, ftol, below, signs, room, equal)
        v = s.values(u)
        close = max(v[g].max(initial=0), np.abs(v[h]).max(initial=0)) < 1e-4
        if not close or ftol > 1e-9 or (not len(h) and _rank(meter, s.design(u))[0] == 0):
            break
    return s.design(u)


def _rank(meter: Meter, x: Array) -> tuple[float, float]:
    f, g, h = meter.design(x)
    p = meter.problem
    excess = np.r_[g - p.tolerance, np.abs(h) - p.equality_tolerance]
    return np.maximum(excess, 0).sum(), f


def _relaxed(meter: Meter, rng: np.random.Generator) -> Array:
    x = meter.space.decode(meter.random_point(rng))
    ftol = 1e-6 if meter.space.discrete.any() else 1e-10
    return _slsqp(meter, x, meter.upper > meter.lower, ftol)


def slsqp_round(meter: Meter, rng: np.random.Generator) -> None:
    """Multistart SLSQP. Discrete: relax, round (nearest, up, 20 at random), re-solve the reals."""
    x, discrete = _relaxed(meter, rng), meter.space.discrete
    if not discrete.any():
        return
    reals = ~discrete & (meter.upper > meter.lower)
    below, above = meter.around(x)
    share = (x - below) / np.maximum(above - below, 1e-300)
    cuts = [0.5, 1e-4, *rng.uniform(1e-4, 1 - 1e-4, (20, len(x)))]
    for design in dict.fromkeys(tuple(np.where(share > cut, above, below)) for cut in cuts):
        _slsqp(meter, np.array(design), reals)


def slsqp_milp(meter: Meter, rng: np.random.Generator, reach: int = 2, patience: int = 5) -> None:
    """Relax with SLSQP, then round by sequential linearisation (after Loh & Papalambros 1991).

    HiGHS picks, within `reach` entries of the centre, the best untried combination on the
    linearised model. SLSQP settles its reals, and the pick adds its own tangents as cuts, as in
    outer approximation. If every variable is a positive catalogue (sizing), falling constraints
    are linear in 1/x (CONLIN), and only the newest tangents are kept.
    Without discrete variables this is multistart SLSQP.
    """
    space, x = meter.space, _relaxed(meter, rng)
    if not space.discrete.any():
        return
    free = meter.upper > meter.lower
    reals, discretes = free & ~space.discrete, np.flatnonzero(space.discrete)
    offers = []
    for j in discretes:
        values = meter.catalogues.get(j)
        if values is None:
            values = np.arange(np.floor(x[j]) - reach, np.ceil(x[j]) + reach + 1)
            values = values[(values >= meter.lower[j]) & (values <= meter.upper[j])]
        at = np.abs(values - x[j]).argmin()
        offers += [(j, value) for value in values[max(at - reach, 0) : at + reach + 1]]
    owner, worth = np.array(offers).T
    # Columns: one binary an offer, one a real, and last the objective's epigraph.
    picks = (np.arange(len(x))[:, None] == owner).astype(float)
    spread = np.eye(len(x))[:, reals] * (meter.upper - meter.lower)[reals]
    to_design = np.hstack([picks * worth, spread, np.zeros((len(x), 1))])
    base, width = np.where(space.discrete, 0, meter.lower), to_design.shape[1]
    pad = np.zeros((len(discretes), width - len(offers)))
    rules = [optimize.LinearConstraint(np.hstack([picks[discretes], pad]), 1, 1)]
    unit, f0, tangents = None, meter.design(x)[0], []
    sizing = len(meter.catalogues) == len(x) and (meter.lower > 0).all()

    def add_tangents(at: Array, with_equalities: bool) -> None:
        nonlocal unit
        f, g, h = meter.design(at)
        here, slopes = np.r_[f - f0, g, h], np.zeros((1 + len(g) + len(h), len(at)))
        for j in np.flatnonzero(free):
            moved, step = at.copy(), 1e-7 * max(abs(at[j]), 1e-3 * (meter.upper - meter.lower)[j])
            moved[j] += step if at[j] + step < meter.upper[j] else -step
            f1, g1, h1 = meter.design(moved)
            slopes[:, j] = (np.r_[f1 - f0, g1, h1] - here) / (moved[j] - at[j])
        A, b = slopes @ to_design, slopes @ (at - base) - here
        if sizing:
            slope, start = slopes[:, owner.astype(int)], at[owner.astype(int)]
            A[:, :-1], b = slope * (worth - start) * np.where(slope < 0, start / worth, 1), -here
            tangents.clear()
        size = np.abs(A).max(axis=1)
        unit = unit or size[0] or 1.0
        size[0], A[0, -1] = unit, -unit
        is_h = np.arange(len(b)) > len(g)
        keep = (size > 0) & (np.abs(slopes).max(axis=1) < 1e15) & (with_equalities | ~is_h)
        keep[1:] &= is_h[1:] | (np.maximum(A, 0).sum(axis=1) > b)[1:]  # the rest cannot bind
        b = b[keep] / size[keep]
        lowest = np.where(is_h[keep], b - 1e-6, -np.inf)
        tangents.append(optimize.LinearConstraint(A[keep] / size[keep, None], lowest, b + 1e-6))

    add_tangents(x, True)
    best, idle = (np.inf, np.inf), 0
    while idle < patience:
        solution = optimize.milp(
            np.eye(width)[-1],
            constraints=rules + tangents,
            integrality=np.arange(width) < len(offers),
            bounds=optimize.Bounds(
                np.r_[np.zeros(width - 1), -1e6], np.r_[np.ones(width - 1), 1e6]
            ),
            options={"time_limit": 1.0, "mip_rel_gap": 1e-3},
        ).x
        if solution is None:
            break
        solution[: len(offers)] = solution[: len(offers)].round()
        chosen = np.where(np.arange(width) < len(offers), solution, 0)
        rules.append(optimize.LinearConstraint(chosen, -np.inf, len(discretes) - 1))
        design = np.clip(base + to_design @ solution, meter.lower, meter.upper)
        design = _slsqp(meter, design, reals)
        rank = _rank(meter, design)
        best, idle = min(best, rank), 0 if rank < best else idle + 1
        add_tangents(design, False)
    below, above = meter.around(x)  # plain rounding too, in case the tangents misled
    _slsqp(meter, np.where(x - below < above - x, below, above), reals)
    _slsqp(meter, np.where(x - below < 1e-4 * (above - below), below, above), reals)
