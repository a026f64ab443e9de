"""From the bytes of a CSV file to its text."""

import math
from contextlib import suppress

from cohortlib.userfiles import undecodable

_UNICODE = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"]
_WINDOWS = ["cp1252"]


def decode(content: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether Windows-1252 was assumed because no `encoding` was given."""
    if encoding:
        try:
            return _trimmed(content.decode(encoding)), False
        except LookupError:
            raise ValueError(f"Unknown encoding {encoding!r}.") from None
        except UnicodeDecodeError as error:
            raise ValueError(undecodable(error, encoding)) from None
    # UTF-8 needs no detector, and a browser has none.
    with suppress(UnicodeDecodeError):
        text = _trimmed(content.decode())
        if "\0" not in text:  # ASCII in UTF-16 or UTF-32 is valid UTF-8 too
            return text, False
    # Asked about both at once, the detector can take a short table in Windows-1252 for UTF-16.
    if text := _detected(content, _UNICODE):
        return text, False
    if text := _detected(content, _WINDOWS):
        return text, True
    raise ValueError(
        "This is not a table in Unicode or Windows-1252. Save it as UTF-8, or give --encoding."
    )


def _detected(content: bytes, encodings: list[str]) -> str:
    """The text in the likeliest of these encodings that gives it a line break. Empty if none."""
    from charset_normalizer import from_bytes

    # A table is no prose, so no encoding is ruled out for its many symbols.
    matches = from_bytes(content, cp_isolation=encodings, threshold=math.inf)
    return next((_trimmed(text) for text in map(str, matches) if "\n" in text or "\r" in text), "")


def _trimmed(text: str) -> str:
    """Without a byte-order mark, or the padding with which old programs end a file."""
    return text.lstrip("\ufeff").rstrip("\x1a\0")
