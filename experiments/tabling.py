"""Running an experiment's jobs side by side, and storing their rows as one table."""

import argparse
import itertools
from collections.abc import Callable, Iterable
from pathlib import Path

import joblib
import pandas as pd
from tqdm import tqdm

RESULTS = Path(__file__).parents[1] / "data" / "results"


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("--workers", type=int, default=-1)
    return arguments


def workers(description: str | None) -> int:
    return parser(description).parse_args().workers


def write(
    file: str, job: Callable[..., list[dict]], plan: Iterable[tuple], workers: int, digits: int = 10
) -> None:
    """Call `job` with each tuple of the plan, and write all the rows that it returns."""
    jobs = list(itertools.starmap(joblib.delayed(job), plan))
    done = tqdm(joblib.Parallel(workers, return_as="generator")(jobs), file, len(jobs))
    zipped = {"method": "gzip", "mtime": 0} if file.endswith(".gz") else None
    table = pd.DataFrame(itertools.chain.from_iterable(done))
    table.to_csv(RESULTS / file, index=False, float_format=f"%.{digits}g", compression=zipped)
