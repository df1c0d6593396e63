"""A drawing function with its arguments and sliders, and the figures that it draws."""

import io
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from lessons_lib import figures
from lessons_lib.lesson._svg import DPI, Canvas

_STYLE = ["default", str(Path(figures.__file__).with_name("book.mplstyle"))]


class Slider:
    """One control of an explorer.

    Parameters
    ----------
    label : str
        Plain text shown beside the slider.
    values : iterable or mapping
        The values that it steps through, or a mapping from the text to show to each value.
    start : optional
        The first value shown, which is also the one in print. For a mapping, give the text.
    format : str
        How a number is shown, as in ``"{:.1f} Hz"``.

    Examples
    --------
    >>> Slider("delay", [0, 5, 10], start=5, format="{} ms").texts
    ('0 ms', '5 ms', '10 ms')
    """

    def __init__(
        self, label: str, values: Iterable[Any], *, start: Any = None, format: str = "{:g}"
    ) -> None:
        choices = tuple(values)
        if len(choices) < 2:
            raise ValueError(f"slider {label!r} needs at least two values")
        self.label = label
        self.values = tuple(values.values()) if isinstance(values, Mapping) else choices
        self.texts = tuple(v if isinstance(v, str) else format.format(v) for v in choices)
        if len(set(self.texts)) < len(choices):
            raise ValueError(f"slider {label!r} shows the same text twice: {self.texts}")
        matches = [start is None or _same(choice, start) for choice in choices]
        if not any(matches):
            raise ValueError(f"slider {label!r} cannot start at {start!r}: it has {self.texts}")
        self.start_index = matches.index(True)


def _same(choice: Any, start: Any) -> bool:
    if isinstance(choice, str) or isinstance(start, str):
        return bool(choice == start)
    return bool(np.isclose(choice, start, rtol=1e-9, atol=0))


class Picture:
    """Draws ``draw(figure, **arguments)`` for any position of the sliders among the arguments."""

    def __init__(self, draw: Callable[..., None], arguments: Mapping[str, Any]) -> None:
        self.draw = draw
        self.arguments = dict(arguments)
        self.sliders = {k: v for k, v in arguments.items() if isinstance(v, Slider)}
        self.start = tuple(slider.start_index for slider in self.sliders.values())

    def arguments_at(self, position: Sequence[int]) -> dict[str, Any]:
        chosen = zip(self.sliders.items(), position, strict=True)
        return self.arguments | {name: slider.values[j] for (name, slider), j in chosen}

    def positions(self) -> list[tuple[int, ...]]:
        """Every combination of the sliders' steps, with the last slider moving fastest."""
        return list(itertools.product(*(range(len(s.values)) for s in self.sliders.values())))

    def still(self) -> bytes:
        """The starting frame as PNG."""
        with book_style():
            rasterise(self.first_figure).save(buffer := io.BytesIO(), "PNG", compress_level=3)
        return buffer.getvalue()

    @cached_property
    def first_figure(self) -> Figure:
        """The figure at the sliders' starting values, whose layout every frame keeps."""
        figure = blank_figure()
        self.draw(figure, **self.arguments_at(self.start))
        if figure.axes and (engine := figure.get_layout_engine()):
            engine.execute(figure)
        figure.set_layout_engine("none")
        return figure

    def figure_at(self, position: Sequence[int]) -> Figure:
        figure = blank_figure()
        self.draw(figure, **self.arguments_at(position))
        self.lay_out(figure)
        return figure

    def lay_out(self, figure: Figure) -> None:
        figure.set_layout_engine("none")
        first = self.first_figure
        if len(figure.axes) != len(first.axes):
            raise ValueError("an explorer must draw the same axes for every slider value")
        for ax, model in zip(figure.axes, first.axes, strict=True):
            ax.set_position(model.get_position(original=True))
        _place_labels(figure, first)


def _place_labels(figure: Any, model: Any) -> None:
    for name in ("_suptitle", "_supxlabel", "_supylabel"):
        label, placed = getattr(figure, name), getattr(model, name)
        if label is not None and placed is not None:
            label.set_position(placed.get_position())
    for part, placed in zip(figure.subfigs, model.subfigs, strict=False):
        part.bbox_relative.set_points(placed.bbox_relative.get_points())
        _place_labels(part, placed)


def book_style() -> AbstractContextManager[None]:
    return matplotlib.style.context(_STYLE)


def blank_figure() -> Figure:
    figure = Figure(dpi=DPI, layout="constrained")
    Canvas(figure)
    return figure


def rasterise(figure: Figure) -> Image.Image:
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
    return Image.frombuffer("RGBA", size, pixels).convert("RGB")
