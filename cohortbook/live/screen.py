"""What a reader's code shows, as text and numbers. The page builds all markup itself."""

import io
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cohortlib.explore import Menu, Part, Seeds, Slider, markup
from cohortlib.explore.controls import text
from cohortlib.explore.screen import View

#: A page stays responsive if one run sends no more than this.
MOST_LETTERS = 50_000
MOST_WRITES = 4_000
MOST_FIGURES = 50
LARGEST_FIGURE = 4_000_000
LAST_LETTERS = 1_000  # kept from the end of a flood, where the result usually is
MOST_STOPS = 20_000


def packed(parts: Sequence[Part]) -> list[dict[str, Any]]:
    if isinstance(parts, str) or not isinstance(parts, Sequence):
        raise TypeError("A view must return a list of charts and lines of text.")
    items = [markup.packed(part) for part in parts]
    if len(json.dumps(items, allow_nan=False)) > LARGEST_FIGURE:
        raise ValueError("This figure has too many marks for a page to draw.")
    return items


def live_stops(slider: Slider) -> list[Any] | None:
    """Every `step` between the grid's ends, and the grid itself. None for seeds, which count on."""
    if isinstance(slider, Seeds):
        return None
    if slider.step is None or isinstance(slider, Menu):
        return list(slider.grid)
    low, high = min(slider.grid), max(slider.grid)
    if not 0 <= (high - low) / slider.step <= MOST_STOPS:
        raise ValueError(f"A slider from {low} to {high} cannot move by {slider.step}.")
    count = int((high - low) / slider.step + 1e-9) + 1
    stepped = (round(low + k * slider.step, 12) for k in range(count))
    return sorted({*slider.grid, *stepped})  # of two equal values, a set keeps the grid's


@dataclass
class Explorer:
    view: View
    stops: dict[str, list[Any] | None]

    def parts(self, indices: Sequence[int]) -> list[dict[str, Any]]:
        values = {
            name: index if stops is None else stops[index]
            for (name, stops), index in zip(self.stops.items(), indices, strict=True)
        }
        return packed(self.view(**values))


class PageScreen(io.TextIOBase):
    """Stands in for the notebook's output area during one run, and for `sys.stdout`."""

    def __init__(self, emit: Callable[[dict[str, Any]], None], work: Mapping[str, str]) -> None:
        """`work` is the code that the browser has saved for the labs' steps, by their names."""
        self.emit, self.work = emit, work
        self.explorers: list[Explorer] = []
        self._letters = self._writes = self._figures = self._letters_left_out = 0
        self._ending = ""

    def write(self, words: str) -> int:
        room = MOST_LETTERS - self._letters if self._writes < MOST_WRITES else 0
        shown, rest = words[:room], words[room:]
        if shown:
            self._letters += len(shown)
            self._writes += 1
            self.emit({"kind": "print", "text": shown})
        if rest and not self._letters_left_out:
            self.emit({"kind": "note", "text": "The output is too long, so it is cut off here."})
        self._letters_left_out += len(rest)
        self._ending = (self._ending + rest[-LAST_LETTERS:])[-LAST_LETTERS:]
        return len(words)

    def finish(self) -> None:
        if self._ending:
            self.emit({"kind": "note", "text": "It ends like this."})
            self.emit({"kind": "print", "text": self._ending})

    def send(self, output: dict[str, Any]) -> None:
        self._figures += 1
        if self._figures > MOST_FIGURES:
            raise ValueError(f"A page shows at most {MOST_FIGURES} figures and tables from a run.")
        if len(json.dumps(output)) > LARGEST_FIGURE or len(output.get("rows", ())) > MOST_WRITES:
            raise ValueError(f"This {output['kind']} is too large for a page to show.")
        self.emit(output)

    def show(self, parts: Sequence[Part]) -> None:
        self.send({"kind": "figure", "parts": packed(parts)})

    def explore(self, view: View, captions: Sequence[str], sliders: Mapping[str, Slider]) -> None:
        stops = {name: live_stops(slider) for name, slider in sliders.items()}
        controls = [_described(name, sliders[name], stops[name]) for name in sliders]
        words = [" ".join(caption.split()) for caption in captions]
        number = len(self.explorers)
        self.explorers.append(Explorer(view, stops))
        self.send({"kind": "explorer", "number": number, "controls": controls, "captions": words})


def _described(name: str, slider: Slider, stops: list[Any] | None) -> dict[str, Any]:
    return {
        "name": name,
        "label": slider.label or name,
        "menu": isinstance(slider, Menu),
        "stops": stops and list(map(text, stops)),
        "start": slider.start if stops is None else stops.index(slider.start),
    }
