"""A schedule as a pandas table, which is safe to save however it has been sliced or rounded."""

from contextlib import AbstractContextManager, nullcontext
from itertools import chain
from os import PathLike
from typing import Any

import pandas as pd

from cohortlib.storage.saving import replacing
from cohortlib.truss import schedule_text
from cohortlib.userfiles import escape_formulas

_WRITER_SETTINGS = ("engine", "engine_kwargs", "storage_options")


class ScheduleFrame(pd.DataFrame):
    """A table whose names stay text, in a spreadsheet and in LaTeX."""

    @property
    def _constructor(self) -> type["ScheduleFrame"]:
        return ScheduleFrame

    def to_csv(
        self, path_or_buf: Any = None, *, encoding: str = "utf-8-sig", **options: Any
    ) -> Any:
        """With the byte-order mark that Excel needs."""
        with _safely(path_or_buf, options.get("mode", "w")) as target:
            return escape_formulas(pd.DataFrame(self)).to_csv(target, encoding=encoding, **options)

    def to_excel(self, excel_writer: Any, sheet_name: str = "Sheet1", **options: Any) -> None:
        """With a name that starts like a formula stored as text."""
        if not isinstance(excel_writer, pd.ExcelWriter):
            settings = {key: options.pop(key, None) for key in _WRITER_SETTINGS}
            with _safely(excel_writer) as target, pd.ExcelWriter(target, **settings) as writer:
                return self.to_excel(writer, sheet_name, **options)
        table = pd.DataFrame(self)
        if excel_writer.engine != "openpyxl":  # only its cells can be changed once written
            return escape_formulas(table).to_excel(excel_writer, sheet_name=sheet_name, **options)
        table.to_excel(excel_writer, sheet_name=sheet_name, **options)
        names = {cell for cell in table.to_numpy().flat if isinstance(cell, str)}
        for cell in chain.from_iterable(excel_writer.sheets[sheet_name].iter_rows()):
            if cell.value in names:
                cell.data_type = "s"

    def to_latex(self, buf: Any = None, *, escape: bool = True, **options: Any) -> Any:
        """With characters such as & and _ escaped."""
        with _safely(buf) as target:
            return pd.DataFrame(self).to_latex(target, escape=escape, **options)

    def readable(self) -> str:
        """As text, rounded, and blank where there is nothing to say."""
        cells = self.astype(object).where(self.notna(), None)
        return schedule_text.readable(cells.to_dict("records"))


def _safely(target: Any, mode: str = "w") -> AbstractContextManager:
    """Of all that pandas writes to, only a file that is replaced can be lost."""
    is_file = isinstance(target, str | PathLike) and "://" not in str(target)
    return replacing(target) if is_file and mode == "w" else nullcontext(target)
