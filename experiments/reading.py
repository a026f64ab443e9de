"""How long it takes to read a publisher's table, and how that of a pasted design grows."""

import contextlib
import tempfile
import timeit
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import cohortlib as cl

PIECES = [" ", "1", "1 ", "1,", "0,5 ", "x", "x1=2 ", "a-", "(", "*", "-", ".", "1 in ", "⁻", "\n"]


def tables() -> None:
    """A table of 2,000 rows and 150 columns, as CSV and as Excel."""
    numbers = np.random.default_rng(0).uniform(1, 99, (2000, 147)).round(3)
    table = pd.DataFrame(numbers).add_prefix("p")
    known = {"A (cm2)": table.p0, "imin (cm)": table.p0**0.5}
    table = table.assign(Shape=table.index.map("S{}".format), **known)
    with tempfile.TemporaryDirectory() as folder:
        csv, excel = Path(folder) / "table.csv", Path(folder) / "table.xlsx"
        table.to_csv(csv, index=False)
        table.to_excel(excel, index=False)
        for path, plain in ((csv, pd.read_csv), (excel, pd.read_excel)):
            readers = (cl.truss.read_sections, plain)
            ours, theirs = (timeit.timeit(partial(read, path), number=1) for read in readers)
            print(f"{path.suffix}: {ours:.2f} s, {ours / theirs:.1f} times pandas")


def check(text: str) -> None:
    with contextlib.suppress(ValueError):
        cl.check("pressure-vessel", text, search=0)


def designs() -> None:
    """A design padded with one piece. In linear time, the ratio is at most about 10."""
    for piece in PIECES:
        texts = [f"1 1 {piece * (length // len(piece))} 50 120" for length in (5_000, 50_000)]
        short, long = (min(timeit.repeat(partial(check, t), number=1, repeat=3)) for t in texts)
        print(f"{piece!r:>8}: {long:.3f} s for 50,000 characters, {long / short:.1f} times 5,000")


if __name__ == "__main__":
    tables()
    designs()
