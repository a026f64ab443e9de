"""What a result says of the noise that its method found."""

import warnings

import pytest

import cohortlib as cl


def solved(noise, unit=1.0, x=1.0):
    """A run of one design, which meets "limit" exactly if x is 1."""

    def measuring(search):
        search.noise = noise
        search.evaluate([[0.5], [x]])

    def model(x):
        return 10 * x[0], {"limit": unit * (1 - x[0]), "slack": -0.5}

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = cl.Problem([cl.Real("x", 0, 2)], model=model, objective_name="mass")
        result = cl.solve(problem, measuring, callback=lambda so_far: False)
    assert [str(warning.message) for warning in caught] == result.warnings
    return result


def test_noise_that_was_not_measured_differs_from_none():
    assert solved(None).noise is None and solved([0, 0, 0]).noise == {}


def test_slight_noise_is_reported_without_a_warning():
    result = solved([3e-4, 3e-5, 0])
    assert result.noise == result.to_dict()["noise"] == {"mass": 3e-4, "limit": 3e-5}
    assert "mass ±0.0003" in str(result) and not result.warnings


def test_a_noisy_objective_may_be_lucky():
    [warning] = solved([0.1, 0, 0]).warnings
    assert "luckiest" in warning


@pytest.mark.parametrize("unit", [1e-4, 1, 1e6])
def test_a_limit_met_by_less_than_its_noise_is_named_in_any_units(unit):
    [warning] = solved([0, 0.01 * unit, 0.01], unit).warnings
    assert "only seem feasible" in warning and "meets limit by" in warning
    assert not solved([0, 0.01 * unit, 0.01], unit, x=1.1).warnings


def test_a_wrong_number_of_levels_is_refused():
    with pytest.raises(ValueError, match="needs 3 numbers"):
        solved([0.1])
