"""A pasted design is read exactly, or is refused with the cause."""

import gc
import random
import sys
from decimal import Decimal

import pytest

import cohortlib as cl

TWO = cl.Problem([cl.Real("a", -1e3, 1e3), cl.Real("b", -1e3, 1e3)], sum, lambda x: 1 - x[0])
VESSEL = {"Ts": 0.8125, "Th": 0.4375, "R": 42.098, "L": 176.64}
LABELS = ["IPE80", "IPE100", "Pipe 1.25", "CHS 42.4x3.2", "Pipe1-1/4STD"]
BEAMS = cl.Problem(
    [cl.Choice(name, [764, 1032, 80, 394, 403], "mm^2", LABELS) for name in "pq"], sum
)


def values(problem, text):
    return list(cl.check(problem, text, search=0).design.values())


@pytest.mark.parametrize(
    ("number", "value"),
    [
        ("2.5*10^-3", 0.0025),
        ("2.5 E-03", 0.0025),
        ("2.5E − 03", 0.0025),
        ("2.5 × 10−3", 0.0025),
        ("2.5x10**-3", 0.0025),
        (r"$2.5 \times 10^{-3}$", 0.0025),
        ("10^2", 100),
        ("-10²", -100),
        ("− 1.5", -1.5),
        ("np.float64(1.5)", 1.5),
        ("**1.5**", 1.5),
    ],
)
def test_a_number_keeps_its_sign_and_its_exponent(number, value):
    verdict = cl.check(TWO, f"{number}, 2", search=0)
    assert verdict.design == {"a": value, "b": 2} and verdict.feasible == (value >= 1)


@pytest.mark.parametrize(
    ("text", "quoted"),
    [
        ("- 1.5, 2", "'-' in '- 1.5, 2'"),
        ("1 1/8", "'1/8'"),
        ("1½, 2", "'1½'"),
        ("2^3, 2", "'2^3'"),
        ("1.5², 2", "'1.5^2'"),
        ("2*3", "'2*3'"),
        ("2 * 3", "'2 * 3'"),
        ("2 *3", "'2 *3'"),
        ("1.5(3)", "'1.5(3'"),
        ("1'000", '"1\'000"'),
        ("0: 1.5", "'0: 1.5'"),
        ("1-2", "'1-2'"),
        ("1.5 ± 0.1", "'±'"),
        ("5%, 2", "'5%'"),
        ("2.5×103, 2", "'2.5×103'"),
        ("sqrt(2.5), 2", "'sqrt(2.5'"),
        ("1.5 k, 2 M", "'k'"),
        ("1.5 kN, 2 MPa", "'kN'"),
        ("1.5, 2, ...", "'...'"),
        ("1,250 2,500", "'1,250'"),
        ("a = 1.5 mm, b = 2", "'mm'"),
    ],
)
def test_what_is_not_understood_is_refused_and_quoted(text, quoted):
    with pytest.raises(ValueError) as refusal:
        cl.check(TWO, text)
    assert quoted in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        '{"Ts": 0.8125, "Th": 0.4375, "L": 176.64, "R": 42.098}',
        "x* ≈ [0.8125, 0.4375, 42.098, 176.64]ᵀ",
        "Best design: 0.8125, 0.4375, 42.098, 176.64.",
        '"0.8125","0.4375","42.098","176.64"',
        "$x_{1}$ 0.8125 $x_{2}$ 0.4375 $x_{4}$ 176.64 $x_{3}$ 42.098",
        "x(1) = 0.8125; x(2) = 0.4375; x(3) = 42.098; x(4) = 176.64;",
        "L (in.) R (in.)\n176.64 42.098\nTs (in.) Th (in.)\n0.8125 0.4375",
        "| L | R | Th | Ts |\n|---|---|---|---|\n|in|in|in|in|\n|176.64|42.098|.4375|.8125|",
        "CI-SAPF & 0.8125in & 0.4375in & 42.098in & 176.64in \\\\",
        "array([  0.8125,   0.4375,  42.098 , 176.64  ])",
        " " * 50_000 + "0.8125 0.4375" + " " * 50_000 + "42.098 176.64",
    ],
    ids=range(11),
)
def test_the_forms_of_papers_and_programs(text):
    assert cl.check("pressure-vessel", text, search=0).design == VESSEL


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 1/8, 0.625, 50, 120", "'1/8'"),
        ("0.8125, 42.098, 1,176.65", "The comma in '1,176.65'"),
        ("0,8125 0,4375", "The comma in '0,8125'"),
        ("20.6 mm, 11.1 mm, 1069 mm, 4487 mm", "'Ts' is given in 'mm', but ours is in 'in'"),
        ("0.8125 0.4375 42 mm 176 in in", "The unit 'in' has no name or value"),
        ("x3 x1 x2: 42.098 0.8125 0.4375 176.64", "Name every value"),
        ("x1 0.8125 x22 0.4375 x3 42.098 x4 176.64", "skip some numbers"),
        ("R L 42.098 Ts 176.64 0.8125 Th 0.4375", "do not pair up"),
    ],
)
def test_a_doubtful_layout_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        cl.check("pressure-vessel", text)


def test_groups_may_be_named_by_their_members():
    text = "A1 0.1 A2~A5 0.3 A6~A9 3.4 A10-A11 0.1 A12–13 2.1 A14~A17 1 A18 ~ A21 0.5 A22~A25 3.4"
    assert values("truss-25-classic", text) == [0.1, 0.3, 3.4, 0.1, 2.1, 1, 0.5, 3.4]


@pytest.mark.parametrize(
    ("text", "areas"),
    [
        ("IPE 80, ipe100", [764, 1032]),
        ("q = Pipe1-1/4STD, p = CHS42.4×3.2", [394, 403]),
        ("p  764 mm^2 (IPE80)\nq  80 mm² (Pipe 1.25)", [764, 80]),
    ],
)
def test_a_label_is_read_however_it_is_spaced(text, areas):
    assert values(BEAMS, text) == areas


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Pipe 1.25 Sch5, IPE80", "'Sch5'"),
        ("IPE 90, IPE80", "Unknown variable or entry 'IPE'"),
        ("IPE90, IPE80", "'IPE90'. Did you mean 'IPE80'"),
        ("IPE 90 HEA 100", "'IPE'"),
        ("CHS 42.4x3, IPE80", "'42.4x3'"),
        ("80 (IPE80), IPE80", r"the catalogue has '764 \(IPE80\)'"),
    ],
)
def test_a_label_that_is_not_ours_is_never_an_area(text, cause):
    with pytest.raises(ValueError, match=cause):
        cl.check(BEAMS, text)


def test_a_variable_is_told_from_a_unit_and_from_a_label():
    bolt = cl.Choice("d", [12, 16], "mm", ["d10", "d12"])
    problem = cl.Problem([bolt, cl.Real("h", 0, 9, "m"), cl.Real("m", 0, 9, "kg")], sum)
    assert values(problem, "d 12, h 2 m, m = 3 kg") == [12, 2, 3]
    assert values(problem, "d12, 2, 3") == [16, 2, 3]


def test_the_verdict_shows_the_design_as_it_was_read():
    verdict = cl.check(BEAMS, "ipe 80, 80")
    shown = "p = 764 mm^2 (IPE80), q = 80 mm^2 (Pipe 1.25)"
    assert shown in str(verdict)
    assert values(BEAMS, shown) == values(BEAMS, verdict.to_json()) == [764, 80]


# What follows prints random designs in random styles, and then damages the text.

NAMES = ["b", "h", "t_w", "R", "L2"]
FIVE = cl.Problem([cl.Real(name, -1e9, 1e9, "mm") for name in NAMES], sum)
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
POWERS = ["e{}", "E{:+03}", " E{:+03}", "*10^{}", " × 10^({})", r" \times 10^{{{}}}", "·10**{}"]
STRAYS = [
    "/8",
    "^2",
    "†",
    "%",
    "½",
    " ± 0.1",
    "-3",
    "*2",
    " * 2",
    "(5)",
    "'000",
    ".5.5",
    " cm",
    "k",
]


def number(rng):
    """Its text, and its value."""
    digits = Decimal(rng.randint(-99_999, 99_999)).scaleb(-rng.randint(0, 4))
    power = rng.choice([0, 0, rng.randint(-5, 3)])
    factor = rng.choice([rng.choice(POWERS).format(power), "×10" + str(power).translate(RAISED)])
    text = f"{digits:f}{factor if power else ''}".replace("-", rng.choice("-−–"))
    return text, float(digits.scaleb(power))


def printed(rng, numbers):
    """The numbers in order, or by name in any order."""
    order = rng.sample(range(5), 5)
    unit, gap = (
        rng.choice(["", "", " mm"]),
        rng.choice([", ", " ", "\t", "; ", "\r\n", " & ", " | "]),
    )
    name = rng.choice(["{name}", "${name}$", "x{k}", "x_{{{k}}}", "x({k})", "{name} (mm)"])
    names = [name.format(name=NAMES[k], k=k + 1) for k in order]
    shuffled = [numbers[k] + unit for k in order]
    match rng.choice(["bare", "bare", "pairs", "pairs", "table", "json", "csv"]):
        case "bare":
            frame = rng.choice(["{}", "[{}]", "x* = ({}).", "x ≈ [{}]^T", "Ours {}", "array([{}])"])
            return frame.format(gap.join(text + unit for text in numbers))
        case "pairs":
            return gap.join(
                map(rng.choice([" = ", ": ", " ", "\t"]).join, zip(names, shuffled, strict=True))
            )
        case "table":
            return f"{gap.join(names)}\n{gap.join(shuffled)}"
        case "json":
            return "{" + ", ".join(f'"{NAMES[k]}": {numbers[k]}' for k in order) + "}"
        case "csv":
            return ",".join(f'"{text}"' for text in numbers)


def test_a_design_is_read_exactly_however_it_is_printed():
    for seed in range(600):
        rng = random.Random(seed)
        numbers, truth = zip(*(number(rng) for _ in NAMES), strict=True)
        if rng.random() < 0.2:
            numbers = [text.replace(".", ",") for text in numbers]
        text = printed(rng, numbers)
        try:
            assert values(FIVE, text) == list(truth), (seed, text)
        except ValueError as refusal:
            # Only 1,250 is in doubt, and then only if no other number shows what the comma is.
            commas = [n.partition(",")[2] for n in numbers if "," in n]
            assert "The comma in" in str(refusal), (seed, text)
            assert all(len(rest) == 3 and rest.isdigit() for rest in commas), (seed, text)


def test_a_damaged_design_is_refused():
    for seed in range(600):
        rng = random.Random(seed)
        numbers, k = [number(rng)[0] for _ in NAMES], rng.randrange(5)
        numbers[k] = rng.choice(
            [
                numbers[k] + rng.choice(STRAYS),
                rng.choice(["- ", "<", "√", "1/", "--", "exp("]) + numbers[k].lstrip("-−–"),
                rng.choice(["", "?", "n/a", f"{numbers[k]} 7", "1,234.5"]),
            ]
        )
        text = printed(rng, numbers)
        with pytest.raises(ValueError):
            print(seed, text, values(FIVE, text))


def calls(text):
    """The work of reading, as the number of functions called."""
    count = 0

    def profile(*_):
        nonlocal count
        count += 1

    gc.disable()  # a collection would add the finalisers of other tests' objects to the count
    sys.setprofile(profile)
    try:
        with pytest.raises(ValueError):
            cl.check(BEAMS, text)
    finally:
        sys.setprofile(None)
        gc.enable()
    return count


@pytest.mark.parametrize(
    "piece", [" ", "1 ", "1,", "IPE ", "IPE80,", "p=", "(", "*", "a-", "1 mm "]
)
def test_the_work_is_linear_in_the_length(piece):
    # The first reading also fills caches, so it is not compared.
    _, short, medium, long = (calls(f"1 1 1 {piece * size}1") for size in (200, 200, 400, 800))
    assert long - medium <= 2.1 * (medium - short) + 200
