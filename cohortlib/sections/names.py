"""What a section's name tells: its sizes; and making names distinct."""

import re
from collections import Counter

from cohortlib.sections import cells
from cohortlib.sections.catalogue import Section

_SIZE = re.compile(r"(?:(\d+)-(?=\d+/))?(\d+(?:[.,]\d+)?|\.\d+)(?:/([1-9]\d*))?")
_GRADE = re.compile(r"\b(?:S[2-7]\d[05][A-Z]\w*|S[2-7]\d[05]|EN ?\d{5})\b(?! ?[x×X*])")


def sizes(name: str) -> list[float]:
    """The numbers in a name such as 42.4x3.2 or HSS2-1/2X2-1/2X1/4, without its steel's grade."""
    name = _GRADE.sub(" ", name) if re.search(r"\d ?[x×X*] ?\d", _GRADE.sub(" ", name)) else name
    return [
        float(whole or 0) + float(number.replace(",", ".")) / float(divisor or 1)
        for whole, number, divisor in _SIZE.findall(name)
    ]


def numbered(sections: list[Section]) -> list[Section]:
    """With names that each mean one section: DN32#1 and DN32#2, where DN32 is repeated.

    A name such as 50 is numbered too, if 50 is the area of another section.
    """
    counts = Counter(section.name for section in sections)
    areas = {section.area for section in sections}
    seen, found = Counter[str](), []
    for section in sections:
        name, value = section.name, cells.number(section.name, ".")
        seen[name] += 1
        unclear = name and (counts[name] > 1 or (value in areas and value != section.area))
        found.append(section._replace(name=f"{name}#{seen[name]}") if unclear else section)
    return found


def unnumbered(name: str) -> str:
    return re.sub(r"(?<=\S)#\d+$", "", name)
