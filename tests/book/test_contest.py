"""The stored runs of ci-refine are those of this library."""

import numpy as np
import pandas as pd
import pytest

from cohortbook.findings import evidence

#: Short runs, and no stiffness equations, whose last digits differ between computers.
SAMPLE = ["clutch-brake", "concrete-beam", "speed-reducer", "welded-beam-1", "milling"]


@pytest.mark.parametrize("table", ["contest", "scoreboard", "comparison"])
def test_a_sample_of_the_stored_runs_comes_out_again(script, table):
    stored = evidence.results(f"{table}-ci-refine").query("problem in @SAMPLE and seed < 2002")
    assert len(stored) == 2 * len(SAMPLE)
    again = pd.DataFrame(
        script("compare").trial(table, "ci-refine", row.problem, row.seed, row.budget)
        for row in stored.itertuples()
    )
    # Another processor rounds differently, which now and then changes a run's path.
    assert (again["evaluations"].to_numpy() == stored["evaluations"]).mean() >= 0.8
    assert np.allclose(again["fun"], stored["fun"], rtol=1e-4)


def test_so_does_a_sample_on_rough_models(script):
    stored = evidence.results("rough-ci-refine").query(
        "problem == 'welded-beam-1' and seed == 3000"
    )
    for row in stored.query("disguise in ['clean', '6 digits', '4 digits']").itertuples():
        again = script("rough").trial("ci-refine", row.disguise, row.problem, row.seed)
        assert again["evaluations"] == row.evaluations


def test_so_does_the_ablation_of_every_device(script):
    ablation, stored = script("ablation"), evidence.results("ablation")
    stored = stored.query('problem == "concrete-beam" and seed == 4000').set_index("device")
    assert list(evidence.results("devices").device) == list(ablation.DEVICES)
    for label in ablation.DEVICES:
        row = stored.loc[label]
        needed = ablation.needed(ablation.DEVICES[label], row.set, row.problem, 4000)
        assert (needed or ablation.BUDGET) == row.evaluations, label
