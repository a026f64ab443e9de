"""The devices of ci-refine's discrete steps, and how to switch off each one.

The entries are like those of `devices.py`. What `without=` can leave out is not listed.
"""

import numpy as np

from cohortlib.refine.walk import SEARCHES, State

WALK = "cohortlib.refine.walk"
SUBPROBLEM = "cohortlib.refine.discrete_subproblem"
MODEL = "cohortlib.refine.local_model"
PROBES = "cohortlib.refine.probes"
ROUNDING = "cohortlib.refine.rounding"

DEVICES: dict[str, tuple[str, str, dict[str, object]]] = {
    "reuse of curves": (
        "After a move, the next step is tried on the old curves, before any new probe.",
        "the paper's",
        {f"{WALK}.AFTER_A_MOVE": State.UPDATE},
    ),
    "partial update": (
        "When the old curves fail, only the variables that have moved are probed again.",
        "larger trusses",
        {f"{WALK}.Walk._moved": lambda self: True},
    ),
    "far probes": (
        "A variable's second probe crosses a fifth of the move limit, and not a single step.",
        "jitter, mixed",
        {f"{WALK}.FAR_PROBE": 1e-9},
    ),
    "reciprocal guess": (
        "From one probe, a response that falls is taken to fall as 1/x (CONLIN).",
        "the paper's",
        {f"{PROBES}.reciprocal_tangents": lambda slopes, relative_moves: slopes},
    ),
    "form from the starts": (
        "The other starting designs give the first evidence of whether effects add or multiply.",
        "the paper's",
        {f"{WALK}.Walk._learn_from_other_starts": lambda self: None},
    ),
    "catalogue properties": (
        "Each property of a catalogue, such as a radius of gyration, gets a fitted exponent.",
        "larger trusses",
        {f"{PROBES}.exponent_correction": lambda d, ratios, unexplained: 0},
    ),
    "failed probes": (
        "No move follows a probe at which the model failed, unless a constraint explains that.",
        "NaN edge",
        {f"{MODEL}.LocalModel._toward_failures": lambda self, d, c, use: False},
    ),
    "constraint screening": (
        "The subproblem has room for only some constraints, which the variables pick in turn.",
        "larger trusses",
        {f"{MODEL}.in_turns": lambda governors: np.arange(len(governors))},
    ),
    "grid refinement": (
        "If the relaxed optimum is far away, the moves are laid out again around it.",
        "the paper's",
        {f"{SUBPROBLEM}.is_far": lambda steps: False},
    ),
    "inverse interpolation": (
        "A blend of moves is read as the point that has the same effects, not as their mean.",
        "the paper's",
        {f"{SUBPROBLEM}.unblended": lambda options, relaxed: options.blended(relaxed.blend)},
    ),
    "Benders cuts": (
        "Each discrete choice gets the reals that suit it on the model, and is ranked with them.",
        "the paper's",
        {
            f"{SUBPROBLEM}.DiscreteSubproblem.with_best_reals": lambda self, choices, to_beat: (
                choices
            )
        },
    ),
    "second beam": (
        "The rounding also keeps the partial choices that are best if no other variable moves.",
        "the paper's",
        {f"{ROUNDING}.SECOND_BEAM": 0},
    ),
    "leeway": (
        "A partial choice is forgiven the violation that later variables could cheaply mend.",
        "larger trusses",
        {f"{ROUNDING}.leeway": lambda reduced, shift: 0 * shift[:, 0]},
    ),
    "tie-break": (
        "Of moves with equal reduced costs, the rounding prefers those nearest the relaxation's.",
        "the paper's",
        {f"{ROUNDING}.tie_break": lambda blend: 0},
    ),
    "core": (
        "The rounding searches only the variables that are undecided or cheapest to change.",
        "larger trusses",
        {f"{ROUNDING}.core_of": lambda runners_up, gap, core: np.arange(len(runners_up))},
    ),
    "merit function": (
        "An infeasible design may become the centre, if its gain outweighs its priced violations.",
        "the paper's",
        {f"{WALK}.Walk._lowers_merit": lambda self, design, subproblem: False},
    ),
    "shrinking move limit": (
        "When a step fails although its probes are new, the move limit is halved.",
        "the paper's",
        {
            f"{WALK}.Walk._shrink": lambda self: None,
            f"{WALK}.Walk._step_length": lambda self: 0,
        },
    ),
    "wider searches": (
        "Before a walk ends, wider beams offer more candidates. With reals, each gets its own SQP.",
        "the paper's",
        {f"{WALK}.SEARCHES": [SEARCHES[0]] + [(SEARCHES[0][0], 0)] * 2},
    ),
    "cheaper probes": (
        "Before a walk ends, each probe that was cheaper than the best design gets its own SQP.",
        "max only",
        {f"{WALK}.Walk._cheaper_probes": lambda self: ()},
    ),
}
