"""The words that go into the search index."""

import re

from sphinx.search.en import SearchEnglish


class EnglishWithNumbers(SearchEnglish):
    """Indexes 5,490.60 as the one word 5490.60, which is what search.js looks for."""

    def split(self, input: str) -> list[str]:
        numbers = re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", input)
        return super().split(input) + [number.replace(",", "") for number in numbers]
