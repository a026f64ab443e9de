"""What a section's name tells: its family, and its sizes."""

import re

_SIZE = re.compile(r"(?:(\d+)-(?=\d+/))?(\d+(?:[.,]\d+)?|\.\d+)(?:/([1-9]\d*))?")


def family(name: str) -> str:
    """The start of a name such as L40x4 or 2L4x4, whatever its numbers."""
    if not re.search(r"\d", name):
        return ""
    return re.sub(r"[\d.,/_ -]+", "#", re.split(r"(?<=[^\W\d_])[\W\d_]", name)[0])


def sizes(name: str) -> list[float]:
    """The numbers in a name such as 42.4x3.2 or HSS2-1/2X2-1/2X1/4."""
    return [
        float(whole or 0) + float(number.replace(",", ".")) / float(divisor or 1)
        for whole, number, divisor in _SIZE.findall(name)
    ]
