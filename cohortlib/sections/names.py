"""The sizes in a section's name."""

import re

_SIZE = re.compile(r"(?:(\d+)-(?=\d+/))?(\d+(?:[.,]\d+)?|\.\d+)(?:/([1-9]\d*))?")
_GRADE = re.compile(r"\b(?:S[2-7]\d[05][A-Z]\w*|S[2-7]\d[05]|EN ?\d{5})\b(?! ?[x×X*])")


def sizes(name: str) -> list[float]:
    """The numbers in a name such as 42.4x3.2 or HSS2-1/2X2-1/2X1/4, without its steel's grade."""
    name = _GRADE.sub(" ", name) if re.search(r"\d ?[x×X*] ?\d", _GRADE.sub(" ", name)) else name
    return [
        float(whole or 0) + float(number.replace(",", ".")) / float(divisor or 1)
        for whole, number, divisor in _SIZE.findall(name)
    ]
