"""One column of radii or second moments is used only if shown to be the least."""

import math
import random

import pytest

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "content",
    [
        "Profile,Area (mm2),Second moment of area (10^6 mm4)\n"
        "IPE80,764,0.801\nIPE100,1032,1.71\nIPE120,1321,3.18",
        "Name,Area (cm2),Ix (cm4)\na,10,250",
        "Name,Area (cm2),i (cm)\na,10,2",
        "Name,A (cm2),iz (cm)\nISMB 100,11.4,4.2",  # in India, z is the strong axis
        "Name,A (cm2),i (cm),Iy (cm4)\nIPE80,7.64,3.24,80.1",  # one axis, twice
        "Name,A (cm2),i (cm),i (in)\nIPE80,7.64,3.24,1.28",
        "Name,h (mm),tw (mm),A (cm2),i (cm)\nIPE80,80,3.8,7.64,3.24",  # as deep as a square tube
        "Name,A (mm2),i (mm)\n100x90x4,1456,38.6",
        "Name,h (mm),t (mm),A (cm2),i (cm)\nno. 1,80,6,12,2.648",  # 80x32x6, much like a pipe
        "Name,h (mm),t (mm),A (mm2),i (mm)\n100x50x10,100,10,2600,33.1",
        "Name,A (mm2),i (mm)\n152x152x23,2920,65.4",
        "Acme Pipe & Steel Ltd\nName,A (mm2),rx (mm)\n40x5,200,11.5",
        "Name,A (mm2),rx (mm),ry (mm)\nFL 40x5,200,11.5,11.5",
        "Name,A (mm2),rx (mm)\nSquare tube 100x50,1136,35.3",
        "Name,h,b,t,A (mm2),rx (mm)\na,100,80,4,1360,37.9",
        "Name,A (mm2),iy (mm),iz (mm)\nW100x50x6,871,32.1,13.3",
        "Name,A (mm2),Radius of gyration weak axis (mm)\nL50x50x5,480,15.1",
        "Name,A (mm2),Trägheitsradius (mm)\nP1,394,13.9",
        "Pipes and beams\nName,A (cm2),i (cm)\nP1,3.94,1.39\nIPE80,7.64,3.24",
        "Rectangular and square hollow sections\nName,A (mm2),i (mm)\n100x50x4,1136,35.6",
    ],
)
def test_with_no_evidence_it_is_not_used(read, content):
    table = read(content)
    assert table.radii is None and "--radius-column" in table.radius_doubt


def test_the_doubt_names_the_rows_that_lack_evidence(read):
    table = read("Name,A (cm2),i (cm)\nCHS42.4x3.2,3.94,1.39\nIPE80,7.64,3.24")
    assert table.radius_doubt.startswith("Row 3 has a radius from 'i (cm)'")


@pytest.mark.parametrize(
    ("content", "radius"),
    [
        ("Name,A (cm2),Min. radius of gyration (cm)\na,7.64,1.05", 1.05),
        ("Name,A (mm2),Least radius (mm)\na,200,1.44", 1.44),
        ("Name,A (mm2),Trägheitsradius (mm)\nFL 40x5,200,1.44", 1.44),
        ("Name,A (cm2),i (cm)\n42.4x3.2 S355,3.94,1.39", 1.39),
        ("Name,OD,ID,A (mm2),i (mm)\na,42.4,36,394,13.9", 13.9),
        ("Name,A (cm2),i (cm)\n12x12,1.44,0.35", 0.35),
        ("Name,t,A (cm2),i (cm)\n40x40,4,5.35,1.44", 1.44),
        ("Circular hollow sections\nD,A (cm2),i (cm)\n42.4,3.94,1.39", 1.39),
        ("Type,Size,A (cm2),iy (cm),iz (cm)\nIPE,80,7.64,3.24,1.05", 1.05),
        ("Name,A (cm2),ix (cm),iy (cm)\n200x100x5.5x8,26.67,8.23,2.24", 2.24),
        ("Name,A (cm2),iv (cm)\na,4.8,0.973", 0.973),
        ("Name,A (cm2),iz (cm)\nHEA100,21.2,2.51", 2.51),
        ("Name,A (cm2),i (cm)\nflat,4,0.289", 0.289),
        ("Name,A (cm2),i (cm)\nDN32,3.94,1.39", 1.39),
        ("Name,A (cm2),Iy (cm4)\nSHS40,4,9", 1.5),
        ("Name,A (in2),I (in4)\nPipe2STD,1.02,0.627", 0.784),
        ("Name,A (in2),I (in4)\nHSS2-1/2X2-1/2X1/4,1.97,1.63", 0.91),
        ("Name,A (in2),i (in)\nHSS1-1/2X1-1/2X1/4,1.04,0.5", 0.5),
        ("Name,A (in2),I (in4)\nHSS6.625X0.280,5.20,26.4", 2.253),
        ("Name,A (cm2),i (cm)\n40x40x4,5.35,1.44", 1.44),  # cold formed, with round corners
    ],
)
def test_with_evidence_it_is(read, content, radius):
    assert read(content).radii == pytest.approx([radius], rel=1e-3)


def tube(shape, size, wall):
    """The area and the second moment, in mm. A cold-formed square has corners of radius 2t."""
    hole = size - 2 * wall
    if shape == "round":
        return math.pi / 4 * (size**2 - hole**2), math.pi / 64 * (size**4 - hole**4)

    def solid(side, corner):
        spandrel, arm = (1 - math.pi / 4) * corner**2, side / 2 - 0.2234 * corner
        return side**2 - 4 * spandrel, side**4 / 12 - 4 * spandrel * arm**2

    corners = (2 * wall, wall) if shape == "cold formed" else (0, 0)
    outer, inner = solid(size, corners[0]), solid(hole, corners[1])
    return outer[0] - inner[0], outer[1] - inner[1]


@pytest.mark.parametrize("shape", ["round", "square", "cold formed"])
@pytest.mark.parametrize("name", ["{D}x{t}", "K {D}×{D}×{t}", "no. {k}"])
def test_tubes_are_known_by_their_numbers(read, shape, name):
    rng, has_sizes = random.Random(0), "{k}" in name
    rows = ["Name,A (cm2),I (cm4)" + ",D (mm),t (mm)" * has_sizes]
    for k in range(60):
        size = rng.randrange(20, 400)
        wall = round(size / rng.uniform(7, 50), 1)
        area, moment = tube(shape, size, wall)
        row = f"{name.format(D=size, t=wall, k=k)},{area / 100:.3g},{moment / 1e4:.3g}"
        rows.append(row + f",{size},{wall}" * has_sizes)
    assert len(read("\n".join(rows)).radii) > 50


def test_a_third_column_that_names_no_axis_may_be_the_strong_one(read):
    heading = "Name,A (cm2),iy (cm),iz (cm),i (cm)\nZ100x50x8,14.72,3.77,1.885,"
    assert read(heading + "4.045").radii is None
    assert read(heading + "1.184", radius_column="i").radii.tolist() == [1.184]
