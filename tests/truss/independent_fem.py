"""A cohortlib truss rebuilt in PyNite, an independent finite element package."""

import numpy as np
from Pynite import FEModel3D


def build(truss, areas, gravity=()):
    """PyNite's members are beams. With both ends released they carry axial force alone."""
    model, dimension = FEModel3D(), truss.nodes.shape[1]
    model.add_material("metal", truss.E, truss.E / 2.6, 0.3, truss.density)
    for node, (place, held) in enumerate(zip(truss.nodes, truss.fixed, strict=True)):
        model.add_node(str(node), *[*place, 0.0][:3])
        model.def_support(str(node), *[*map(bool, held), True][:3], True, True, True)
    for group, area in enumerate(areas):
        model.add_section(str(group), area, 1.0, 1.0, 1.0)
    for member, (start, end) in enumerate(truss.members):
        model.add_member(str(member), str(start), str(end), "metal", str(truss.group_of[member]))
        model.def_releases(str(member), Rxi=True, Ryi=True, Rzi=True, Ryj=True, Rzj=True)
    for case, loads in enumerate(truss.loads):
        model.add_load_combo(str(case), {str(case): 1.0})
        for node, axis in np.argwhere(loads):
            model.add_node_load(str(node), "F" + "XYZ"[axis], loads[node, axis], str(case))
        for axis, pull in enumerate(gravity):
            model.add_member_self_weight("F" + "XYZ"[axis], pull, str(case))
    return model, "XYZ"[:dimension]


def solve(model):
    model.analyze_linear(check_stability=False, sparse=False)


def response(truss, areas, gravity=()):
    """Displacements, member forces (tension positive) and reactions, by load case."""
    model, axes = build(truss, areas, gravity)
    solve(model)
    cases = list(model.load_combos)

    def at_nodes(prefix):
        nodes = model.nodes.values()
        return [[[getattr(n, prefix + a)[case] for a in axes] for n in nodes] for case in cases]

    bars = model.members.values()
    forces = [[-bar.axial(bar.L() / 2, case) for bar in bars] for case in cases]
    return np.array(at_nodes("D")), np.array(forces), np.array(at_nodes("RxnF"))
