"""From a user's file to text, whatever program saved it."""

import codecs
from pathlib import Path

LARGEST_FILE = 20_000_000

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_limited(path: str | Path) -> bytes:
    with open(path, "rb") as file:
        content = file.read(LARGEST_FILE + 1)
    if len(content) > LARGEST_FILE:
        raise ValueError(f"The file is larger than the limit of {LARGEST_FILE // 10**6} MB.")
    if not content.strip():
        raise ValueError("The file is empty.")
    return content


def decode(content: bytes, encoding: str | None = None) -> str:
    """Text in the given or marked encoding, or else UTF-8. Anything else is refused."""
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content.count(0) > len(content) // 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\x1a\x00")
    except LookupError:
        raise ValueError(f"Unknown encoding {encoding!r}.") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UnicodeError(
            f"Line {line} is not {encoding or 'UTF-8'} text. Save the file as UTF-8."
        ) from None
