"""Truss files: JSON with the arguments of `Truss` as keys."""

import inspect
import json
import re
from pathlib import Path
from typing import Any

from cohortlib import checks
from cohortlib.truss import schema
from cohortlib.truss.structure import Truss
from cohortlib.userfiles import read_limited, undecodable

FORMAT_VERSION = 1
_DESCRIPTIVE_KEYS = ("format_version", "id", "name", "description", "status", "best_known")


def load(path: str | Path) -> Truss:
    """Read a truss file. A fault raises `ValueError`, naming the key, node or member."""
    try:
        return from_dict(json.loads(read_limited(path), object_pairs_hook=_without_repeats))
    except UnicodeDecodeError as error:
        raise ValueError(f"{path}: {undecodable(error, error.encoding.upper())}") from None
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{path}: not valid JSON at line {error.lineno}, column {error.colno}: {_cause(error)}."
        ) from None
    except RecursionError:
        raise ValueError(f"{path}: the lists are nested too deeply.") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def from_dict(content: Any) -> Truss:
    """A truss from the parsed content of a truss file."""
    version = content.get("format_version", 1) if isinstance(content, dict) else 1
    if checks.whole("format_version", version, 1) != FORMAT_VERSION:
        raise ValueError(
            f"format_version is {version!r}, and this cohortlib reads version {FORMAT_VERSION}."
        )
    parameters = inspect.signature(Truss).parameters
    required = [name for name, p in parameters.items() if p.default is p.empty]
    optional = [name for name in parameters if name not in required]
    schema.record("the truss", content, required, [*optional, *_DESCRIPTIVE_KEYS])
    return Truss(**{key: value for key, value in content.items() if key in parameters})


def _cause(error: json.JSONDecodeError) -> str:
    if error.doc.startswith(("//", "/*", "#"), error.pos):
        return 'JSON has no comments. Remove it, or put it under the key "description"'
    if re.match(r",\s*[\]}]", error.doc[error.doc.rfind(",", 0, error.pos + 1) :]):
        return "JSON allows no comma after the last entry. Remove it"
    return error.msg


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f"The key {key!r} appears twice.")
        content[key] = value
    return content
