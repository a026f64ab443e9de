"""Units of length and their powers, as tables, truss files and pasted designs write them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "dm": 100.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
_SPELLED = (
    (r"millimet(?:re|er)s?", "mm"),
    (r"centimet(?:re|er)s?", "cm"),
    (r"met(?:re|er)s?", "m"),
    (r"inch(?:es)?", "in"),
    (r"feet|foot", "ft"),
)
# Folding turns 10⁶ into 106 and mm² into mm2.
_FACTOR = r"(?:[x×*·]\s*)?(?:(?P<{0}_digits>10+)|(?:10\s*(?:\^|\*\*)?|1e)(?P<{0}>-?\d))"
UNIT = re.compile(
    rf"(?:{_FACTOR.format('before')}\s*)?(?P<square>sq(?:uare)?\.?\s*)?"
    rf"(?P<length>{'|'.join(MILLIMETRES)})\.?\s*(?:\^|\*\*)?(?P<power>[2-6])?"
    rf"(?:\s*{_FACTOR.format('after')})?"
)


class Unit(NamedTuple):
    """`factor` times a length to a power."""

    length: str
    power: int
    factor: float = 1.0

    @property
    def millimetres(self) -> float:
        return self.factor * MILLIMETRES[self.length] ** self.power

    def __str__(self) -> str:
        symbol = self.length if self.power == 1 else f"{self.length}^{self.power}"
        return symbol if self.factor == 1 else f"{self.factor:g} {symbol}"


def folded(text: str) -> str:
    """For comparing text: in lower case, with ² as 2, single spaces, and no quotation marks."""
    return " ".join(unicodedata.normalize("NFKC", text).lower().strip("\"' ").split())


@lru_cache(maxsize=4096)  # a heading is asked for its unit many times
def parse(text: str) -> Unit | None:
    """The unit that this text is, with or without brackets, or None."""
    text = re.sub(r"[()\[\]]", " ", folded(text)).strip()
    for words, symbol in _SPELLED:
        text = re.sub(rf"\b(?:{words})\b", symbol, text)
    if not (match := UNIT.fullmatch(text)):
        return None
    power = int(match["power"] or (2 if match["square"] else 1))
    exponent = match["before"] or match["after"] or 0
    factor = match["before_digits"] or match["after_digits"] or f"1e{exponent}"
    return Unit(match["length"], power, float(factor))
