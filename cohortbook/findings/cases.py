"""The sentences in which the reference tells of each of the paper's results."""

import tomllib
from functools import cache
from pathlib import Path

import cohortlib as cl
from cohortbook.findings import evidence, verdicts


@cache
def _texts() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def change(name: str) -> str:
    """How the problem's variant differs from it."""
    return _texts()[name]["change"]


def remark(name: str) -> str:
    figures = {}
    if variant := evidence.variant_of(name):
        altered = cl.benchmarks.info(variant)
        figures["overload"] = cl.benchmarks.get(name).evaluate(altered.best_x).g.max()
        figures["short"] = evidence.records().best[name] / altered.best_f - 1
    return _texts().get(name, {}).get("remark", "").format(**figures)


def finding(name: str) -> str:
    """What our runs of the paper's methods make of its best value."""
    row = verdicts.verdicts().loc[name]
    beyond = "It is better than any known feasible design."
    changed = "if φ is reported in place of f" if row.by_phi else "in the variant"
    found = {
        verdicts.MATCHED: "Our runs equal it.",
        verdicts.UNDERCUT: f"Our runs do better, with {row.ours:.7g}.",
        verdicts.EXPLAINED: f"{beyond} Our runs agree with it {changed}.",
        verdicts.LOOSENED: f"{beyond} Our runs reach it {changed}, but the optimum is then better.",
        verdicts.NOT_REACHED: f"{beyond} We know of no change that would allow it.",
        verdicts.UNJUDGED: "We cannot judge it, since our problem is only a stand-in.",
    }[row.kind]
    if name in verdicts.ALSO_GIVES:
        return f"{found} The same change gives {verdicts.ALSO_GIVES[name]}."
    if verdicts.groups()[name] == verdicts.FITTED:
        return f"{found} We fitted the change to this one result, so it only suggests a cause."
    return found
