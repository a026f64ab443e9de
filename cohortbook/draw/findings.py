"""Charts with a row for each problem."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

import cohortlib as cl
from cohortbook.draw.style import look
from cohortbook.findings import evidence
from cohortbook.findings import verdicts as judging
from cohortlib.explore import Axis, Chart
from cohortlib.problem import Array


def _both_ways(percent: Any) -> Array:
    """A scale that is logarithmic on either side of 0, from 0.01% to a little over 100%."""
    return np.sign(percent) * np.minimum(np.log10(1 + np.abs(percent) / 0.01), 4.7)


def _sheet(title: str, xlabel: str, rows: Mapping[float, str]) -> Chart:
    ticks = {float(_both_ways(v)): f"{abs(v):g}" for v in (-100, -10, -1, -0.1, 0, 0.1, 1, 10, 100)}
    last = max(rows)
    axes = Axis(xlabel, -5, 5, ticks=ticks), Axis("", last + 0.8, -0.8, ticks=rows)
    margin = 170 if last < 30 else 70
    chart = Chart(title, *axes, height=round(margin + 18 * last))
    places = np.array(list(rows))
    chart.add("segments", -5, places, 5, places, colour="grey", size=0.5, opacity=0.5)
    return chart.add("segments", 0, -1, 0, last + 1, colour="ink", size=1)


def _band(chart: Chart, row: float, heading: str, left: float, middle: float, right: float) -> None:
    """A heading across the chart, which hides the lines behind it."""
    chart.add("boxes", left, row - 0.5, right, row + 0.5, colour="page", size=0)
    chart.add("boxes", left, row - 0.5, right, row + 0.5, colour="grey", opacity=0.3, size=0)
    chart.add("text", middle, row, text=heading, colour="ink")


def ratios(title: str, series: Mapping[str, pd.Series], halves: pd.Series) -> Chart:
    """A dot for each series' ratio on each problem, with a band for a factor of three."""
    names = halves.sort_values(kind="stable").index
    places = np.arange(len(names)) + 1.0 + (halves[names] != halves.iloc[0]).to_numpy()
    ticks = {0.01: "0.01", 0.1: "0.1", 1: "1", 10: "10", 100: "100", 1000: "1,000"}
    x = Axis("ours / published", 0.01, 1000, log=True, ticks=ticks)
    y = Axis("", places[-1] + 0.8, -0.8, ticks=dict(zip(places, names, strict=True)))
    chart = Chart(title, x, y, height=150 + 22 * len(names))
    chart.add("boxes", 1 / 3, -1, 3, places[-1] + 1, colour="grey", opacity=0.25, size=0)
    chart.add("segments", 0.01, places, 1000, places, colour="grey", size=0.5, opacity=0.5)
    for half, top in pd.Series(places).groupby(halves[names].to_numpy()).min().items():
        _band(chart, top - 1, f"{half} half", 0.01, 3, 1000)
    for k, (name, values) in enumerate(series.items()):
        rows = places + 0.25 * (k - (len(series) - 1) / 2)
        colour = look(name, k)["colour"]
        chart.add("dots", values[names].to_numpy(), rows, colour=colour, size=4, label=name)
    return chart


def effects(title: str, values: pd.Series, xlabel: str) -> Chart:
    """A dot for the effect size on each problem, lowest first, and a line at 0.5."""
    values = values.sort_values(kind="stable")
    rows = np.arange(len(values))
    ticks = {value: f"{value:g}" for value in (0, 0.25, 0.5, 0.75, 1)}
    names = Axis("", rows[-1] + 0.8, -0.8, ticks=dict(enumerate(values.index)))
    chart = Chart(title, Axis(xlabel, -0.03, 1.03, ticks=ticks), names, height=90 + 17 * len(rows))
    chart.add("segments", 0.5, rows, values.to_numpy(), rows, colour="grey", size=1)
    chart.add("segments", 0.5, -1, 0.5, len(rows), colour="ink", size=1)
    return chart.add("dots", values.to_numpy(), rows, colour="blue", size=4)


def verdicts() -> Chart:
    """The 40 problems by group, with how far each reported value lies from the best known."""
    classes = judging.groups()
    kinds = judging.verdicts().kind
    groups = {word: classes.index[classes == word] for word in judging.GROUPS}
    order = [name for kind, names in groups.items() for name in (kind, *names)]
    rows = {float(k): name for k, name in enumerate(order) if name not in groups}
    chart = _sheet("The paper's best results", "paper better  ←  %  →  paper worse", rows)
    for kind, names in groups.items():
        losses = []
        for info in map(cl.benchmarks.info, names):
            record = evidence.records().loc[info.id]
            loss = (record.best - info.best_f) / abs(info.best_f) * (-100 if info.maximize else 100)
            losses.append(0 if kinds[info.id] == judging.MATCHED else loss)  # not from rounding
        top = order.index(kind)
        _band(chart, top, f"{kind}: {len(names)}", -5, 0, 5)
        chart.add(
            "dots",
            _both_ways(np.array(losses)),
            top + 1 + np.arange(len(names)),
            colour="ink",
            size=4,
        )
    return chart
