"""What ci-refine's models and move limits are for."""

import itertools

import numpy as np
import pytest

import cohortlib as cl
from cohortlib.methods.refine.combine import beam_search, relax
from cohortlib.methods.refine.limits import MoveLimits
from cohortlib.methods.refine.model import Options


def evaluations(problem, target, seeds=5, **options):
    runs = [
        cl.solve(problem, rng=seed, target=target, max_evaluations=400, history=False, **options)
        for seed in range(seeds)
    ]
    return np.median([run.nfev for run in runs])


def knapsack(seed, variables=5, moves=5, rows=12):
    rng = np.random.default_rng(seed)
    d = np.arange(moves) - moves // 2.0
    cost = rng.uniform(0.5, 1, (variables, 1)) * d
    use = rng.random((variables, 1, rows)) * (4 / (4 + d) - 1)[:, None]
    return Options(
        np.tile(d, (variables, 1)), cost, use, -rng.uniform(0.1, 1, rows), np.arange(rows)
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_beam_that_prunes_by_reduced_cost_keeps_the_best_combination(seed):
    options, each = knapsack(seed), np.arange(5)
    combinations = np.array(list(itertools.product(range(5), repeat=5)))
    feasible = (options.c + options.use[each, combinations].sum(axis=1) <= 0).all(axis=1)
    best = options.cost[each, combinations].sum(axis=1)[feasible].min()
    relaxation = relax(options)
    assert (relaxation.blend * options.cost).sum() <= best + 1e-6
    _, costs = beam_search(options, relaxation, each, 4000, 5, to_beat=best + 1e-3)
    assert np.isclose(costs, best, atol=1e-4).any() and (costs < best + 1e-3).all()


def test_the_relaxation_meets_the_constraints_that_it_left_out_at_first():
    options = knapsack(0, variables=90, rows=40)
    relaxation = relax(options)
    reached = options.c + np.einsum("jk,jkm->m", relaxation.blend, options.use)
    assert reached.max() < 1e-2 and np.abs(reached[relaxation.prices > 0]).max() < 1e-2
    assert (relaxation.prices > 0).sum() > 1


def test_a_variable_that_turns_back_gets_a_shorter_limit():
    limits = MoveLimits(2)
    for move in ([1, 1], [-1, 1], [1, 1]):
        limits.follow(np.array(move))
    assert limits.each.tolist() == [0.125, 0.5]


def test_the_first_refinement_does_not_wait_for_the_cohort():
    bowl = cl.Problem([cl.Real(name, -5, 5) for name in "xy"], lambda x: ((x - 1) ** 2).sum())
    assert evaluations(bowl, 1e-8, C=100) < 30


def test_the_properties_of_a_catalogue_save_evaluations():
    rng = np.random.default_rng(0)
    areas = np.geomspace(1, 60, 40)
    radii, loads = np.sqrt(areas) * rng.uniform(0.7, 1.3, 40), rng.uniform(5, 500, 8)
    least = sum(areas[areas * radii**2 >= load].min() for load in loads)

    def struts(properties):
        return cl.Problem(
            [cl.Choice(f"A{j}", areas, properties=properties) for j in range(8)],
            model=lambda x: (x.sum(), loads / (x * np.interp(x, areas, radii) ** 2) - 1),
        )

    told, blind = (evaluations(struts(given), least + 1e-9) for given in ({"r": radii}, None))
    assert told < 0.6 * blind


@pytest.mark.parametrize("count", [1, 5, 40])
def test_a_category_is_chosen_together_with_a_real_variable(count):
    rng = np.random.default_rng(count)
    strength, price = rng.uniform(100, 900, count), rng.uniform(5, 20, count)
    metals = {f"m{k}": {"strength": strength[k], "price": price[k]} for k in range(count)}
    problem = cl.Problem(
        [cl.Category("metal", metals), cl.Real("area", 10, 2000)],
        model=lambda metal, area: (metal.price * area, 1e5 / (area * metal.strength) - 1),
        by_name=True,
    )
    assert evaluations(problem, 1.0001e5 * (price / strength).min()) < 150


def test_the_tower_of_real_sections_comes_within_one_percent():
    known = cl.benchmarks.info("truss-160")
    result = cl.solve(
        cl.benchmarks.get(known.id), rng=0, target=1.01 * known.best_f, max_evaluations=5000
    )
    assert result.status == "target"
