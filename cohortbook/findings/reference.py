"""One entry of the book's reference of problems."""

import json

import numpy as np

import cohortlib as cl
from cohortbook import draw
from cohortbook.draw.sketches import SKETCHED
from cohortbook.findings import cases, evidence, verdicts
from cohortbook.findings.formulas import formulations, symbol, typeset
from cohortbook.page import best_design, say
from cohortbook.tables import table
from cohortlib.explore import show
from cohortlib.problem import Variable


def _listed(values: object) -> str:
    return ", ".join(f"{value:.7g}" for value in np.ravel(values))  # type: ignore[call-overload]


def _domain(variable: Variable) -> str:
    unit = variable.unit.replace("^2", "²")
    if not isinstance(variable, cl.Choice):
        kind = "a whole number" if isinstance(variable, cl.Integer) else "any value"
        return f"{kind} from {variable.lower:g} to {variable.upper:g} {unit}".strip()
    values = variable.values
    steps = np.diff(variable.values)
    if len(values) > 5 and np.allclose(steps, steps[0]):
        return f"from {values[0]:g} to {values[-1]:g} {unit} in steps of {steps[0]:g}"
    return f"one of {_listed(values)} {unit}".strip()


def _variables(problem: cl.Problem) -> str:
    sharing: dict[str, list[str]] = {}
    for variable in problem.variables:
        sharing.setdefault(_domain(variable), []).append(f"${symbol(variable.name)}$")
    return "\n".join(f"- {', '.join(names)}: {domain}" for domain, names in sharing.items())


def _written(name: str, problem: cl.Problem) -> None:
    text = formulations()[name]
    blocks = ["**Variables**", _variables(problem)]
    if text["define"]:
        blocks += ["**With**", "\n".join(f"- {typeset(line)}" for line in text["define"])]
    blocks.append(
        f"**{'Maximise' if problem.maximize else 'Minimise'}** {typeset(text['objective'])}"
    )
    if text["constraints"]:
        rules = (
            f"- {key.replace('_', ' ')}: {typeset(rule)}"
            for key, rule in text["constraints"].items()
        )
        blocks += ["**Subject to**", "\n".join(rules)]
    say("\n\n".join(blocks))


def _truss(truss: cl.truss.Truss, problem: cl.Problem) -> None:
    units = truss.units
    limited = np.isfinite(truss.displacement_limits)
    sway = "Displacements are not limited."
    if limited.any():
        nodes = np.flatnonzero(limited.any(axis=1) & ~truss.fixed.all(axis=1))
        axes = " and ".join(np.array(list("xyz"))[np.flatnonzero(limited.any(axis=0))])
        limit = f"{truss.displacement_limits.min():g} {units['length']}"
        sway = f"Displacements along {axes} are limited to {limit}, at nodes {_listed(nodes)}."
    say(f"""
        It has {len(truss.members)} members in {len(truss.weight_per_area)} groups. Young's modulus
        is {truss.E:,g} {units["stress"]}, and the density is {truss.density:g}
        {units["density"].replace("^3", "³")}. Stress is limited to {truss.tension_limit:g}
        {units["stress"]}. {sway}

        Each area is {_domain(next(iter(problem.variables)))}.""")
    rows = [
        {
            "node": node,
            f"position ({units['length']})": _listed(position),
            "held along": ", ".join(np.array(list("xyz"))[np.flatnonzero(truss.fixed[node])]),
        }
        | {
            f"load case {case} ({units['force']})": _listed(loads[node])
            if loads[node].any()
            else ""
            for case, loads in enumerate(truss.loads)
        }
        for node, position in enumerate(truss.nodes)
    ]
    table(rows, folded="Nodes, supports and loads")
    rows = [
        {
            "group": f"A{group}",
            "members, by their nodes": ", ".join(
                f"{i}–{j}" for i, j in truss.members[truss.group_of == group]
            ),
        }
        for group in range(len(truss.weight_per_area))
    ]
    table(rows, folded="Members and groups")


def entry(name: str) -> None:
    """A problem's picture, formulation and best known design, and our verdict on the paper's."""
    info = cl.benchmarks.info(name)
    problem = cl.benchmarks.get(name)
    if info.family == "truss":
        truss = cl.benchmarks.truss(name)
        show(draw.truss("The best known design", truss, info.best_x, largest=info.best_x.max()))
        _truss(truss, problem)
    else:
        say(formulations()[name]["about"])
        if name in SKETCHED:
            limited = info.family == "design" and problem.evaluate(info.best_x).g.size > 1
            show(draw.sketch(name), *([draw.usage(problem, info.best_x)] if limited else []))
        _written(name, problem)

    say("**Results**\n\n" + "\n".join(f"- {line}" for line in _results(name)))
    if rows := printed_designs(name):
        table(rows, note="design")


def _results(name: str) -> list[str]:
    info = cl.benchmarks.info(name)
    record = evidence.records().loc[name]
    lines = [
        best_design(name),
        f"The paper's best is {record.printed} (published, Table {record.table}). "
        f"{cases.finding(name)} We class it as **{verdicts.classes()[name]}**.",
    ]
    if variant := evidence.variant_of(name):
        best = cl.benchmarks.info(variant).best_f
        lines.append(f"{cases.change(name)} Its id is `{variant}`, and its best is {best:.7g}.")
    if remark := cases.remark(name):
        lines.append(remark)
    grade = f'We grade the evidence for our definition as "{info.evidence}".'
    return [*lines, f"{grade} Source: {info.source}."]


def printed_designs(name: str) -> list[dict[str, object]]:
    """The designs that the paper prints for a problem, each with what `check` finds."""
    rows = []
    for row in evidence.published().dropna(subset="x").query("problem == @name").itertuples():
        x = json.loads(row.x)
        found: dict[str, object] = {"our value": None, "feasible": None}
        if len(x) == len(cl.benchmarks.info(name).best_x):
            verdict = cl.check(
                name, evidence.turning_design(x) if name == "turning" else x, search=0
            )
            found = {"our value": verdict.fun, "feasible": verdict.feasible}
        order = "(Vr, fr, dr, Vs, fs, ds) = " if name == "turning" else ""
        printed = {"design": f"{order}({_listed(x)})", "value (published)": row.printed}
        rows.append({"printed design of": row.method, **printed, **found})
    return rows
