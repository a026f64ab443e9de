"""The answer that an engineer wants: a line for each group of members."""

from typing import Any

import pandas as pd

from cohortlib.sections.tables import inert
from cohortlib.truss.governing import DECIMALS, Row


class Schedule(pd.DataFrame):
    """A table whose CSV is safe to open in a spreadsheet."""

    @property
    def _constructor(self) -> type["Schedule"]:
        return Schedule

    def to_csv(self, *args: Any, encoding: str = "utf-8-sig", **options: Any) -> Any:
        """With the byte-order mark that Excel needs."""
        return inert(pd.DataFrame(self)).to_csv(*args, encoding=encoding, **options)

    def readable(self) -> str:
        """As text, rounded, and blank where there is nothing to say."""
        cells = self.round(DECIMALS).astype(object)
        cells[cells.isna()] = ""  # in pandas 2.2, fillna would warn of downcasting
        return cells.to_string(index=False)


def tabulate(rows: list[Row]) -> Schedule:
    return Schedule(rows).astype({"load case": "Int64"})
