"""Where figures appear: in Jupyter, unless a program that has no Jupyter offers another place."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Protocol

from cohortlib.explore import markup, page
from cohortlib.explore.controls import Slider
from cohortlib.explore.markup import Part

#: Set this environment variable while building pages. Without it no grid is computed.
BUILDING = "COHORTLIB_BUILDING"

View = Callable[..., Sequence[Part]]


class Screen(Protocol):
    def show(self, parts: Sequence[Part]) -> None: ...

    def explore(
        self, view: View, captions: Sequence[str], sliders: Mapping[str, Slider]
    ) -> None: ...


class Jupyter:
    def show(self, parts: Sequence[Part]) -> None:
        from IPython.display import display

        display({"text/html": markup.figure(parts)}, raw=True)

    def explore(self, view: View, captions: Sequence[str], sliders: Mapping[str, Slider]) -> None:
        from IPython.display import display

        from cohortlib.explore import live

        if os.environ.get(BUILDING):
            display({"text/html": page.explorer(view, captions, sliders)}, raw=True)
        else:
            display({"text/html": live.SCRIPT}, raw=True)
            display(live.explorer(view, captions, sliders), raw=True)


_screens: list[Screen] = [Jupyter()]


def current() -> Screen:
    return _screens[-1]


@contextmanager
def using(screen: Screen) -> Iterator[None]:
    _screens.append(screen)
    try:
        yield
    finally:
        _screens.pop()
