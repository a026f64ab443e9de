"""How long a publisher's table of 2,000 rows and 150 columns takes to read, as CSV and Excel."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import cohortlib as cl

if __name__ == "__main__":
    table = pd.DataFrame(np.random.default_rng(0).uniform(1, 99, (2000, 147)).round(3)).add_prefix(
        "p"
    )
    table = table.assign(
        Shape=table.index.map("S{}".format), **{"A (cm2)": table.p0, "imin (cm)": table.p0**0.5}
    )
    with tempfile.TemporaryDirectory() as folder:
        csv, excel = Path(folder) / "table.csv", Path(folder) / "table.xlsx"
        table.to_csv(csv, index=False), table.to_excel(excel, index=False)
        for path, plain in ((csv, pd.read_csv), (excel, pd.read_excel)):
            seconds = []
            for read in (cl.truss.read_sections, plain):
                start = time.perf_counter()
                read(path)
                seconds.append(time.perf_counter() - start)
            print(f"{path.suffix}: {seconds[0]:.2f} s, {seconds[0] / seconds[1]:.1f} times pandas")
