"""What the commands print and save, and the checks on where they save it."""

from collections.abc import Iterable
from pathlib import Path

import cohortlib as cl
from cohortlib.storage.saving import replacing, require_replaceable
from cohortlib.truss import Truss


def require_writable(outputs: Iterable[Path | None], inputs: Iterable[str | None]) -> None:
    """Checked before the run, so that no work and no file is lost to a mistyped path."""
    taken = [Path(name) for name in inputs if name]
    for output in filter(None, outputs):
        if output.is_dir() or not output.parent.is_dir():
            raise ValueError(f"Cannot write {output}: give a file name in a folder that exists.")
        if any(_same_file(output, other) for other in taken):
            raise ValueError(f"That would overwrite {output}. Give the output another name.")
        require_replaceable(output)
        taken.append(output)


def _same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()


def require_picture_name(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf", ".jpg"):
        raise ValueError(f"--plot needs a name ending in .png, .svg or .pdf, not {path}.")


def print_result(result: cl.Result, as_json: bool) -> None:
    print(result.to_json() if as_json else result, flush=True)


def give_schedule(truss: Truss, result: cl.Result, as_json: bool, path: Path | None) -> None:
    """Print the schedule, unless the output is JSON, and save it if there is a `path`."""
    if as_json and not path:
        return
    schedule = truss.schedule(result.x)
    if not as_json:
        print("", schedule.readable(), sep="\n", flush=True)
    if path:
        schedule.to_csv(path, index=False)


def save_picture(truss: Truss | None, result: cl.Result, path: Path) -> None:
    """The run's progress and, beside it, the truss if there is one."""
    from matplotlib.figure import Figure  # slow to load, and most runs draw nothing

    figure = Figure((11 if truss else 6, 4.5), dpi=150, layout="constrained")
    if truss:
        result.plot(figure.add_subplot(1, 2, 1))
        cl.plots.truss(truss, result.x, ax=figure.add_subplot(1, 2, 2))
    else:
        result.plot(figure.add_subplot())
    with replacing(path) as draft:
        figure.savefig(draft)
