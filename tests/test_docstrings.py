"""The entry points open with an example, and it runs."""

import doctest

import pytest

import cohortlib as cl


@pytest.mark.parametrize("entry", [cl.solve, cl.Problem, cl.truss.Truss, cl.check, cl.study.run])
def test_the_opening_example_runs(entry):
    example = doctest.DocTestParser().get_doctest(entry.__doc__, {}, entry.__name__, None, None)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed
