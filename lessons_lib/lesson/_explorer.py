"""Figures and explorers: one definition for Jupyter, the static HTML and print."""

import os
from collections.abc import Callable
from numbers import Integral
from typing import Any

from IPython.display import Image, Markdown, display

from lessons_lib._environment import FIGURE_MIME_TYPE, is_building, is_printing
from lessons_lib.lesson._frames import pack, prerender
from lessons_lib.lesson._picture import Picture
from lessons_lib.lesson._sound import Sound, for_browser
from lessons_lib.lesson._widget import live_explorer, run_to_ends


def show(draw: Callable[..., None], /, *, caption: str, alt: str, **arguments: Any) -> None:
    """Show the figure that ``draw(figure, **arguments)`` draws, in the book's style.

    Parameters
    ----------
    draw : callable
        Draws on the `matplotlib.figure.Figure` that it is given first.
    caption : str
        One paragraph of Markdown, with maths, that says what to see.
    alt : str
        Plain text that describes the figure to someone who cannot see it.
    **arguments
        Passed to `draw`.
    """
    picture = Picture(draw, arguments)
    if picture.sliders:
        raise ValueError("show() draws a still figure: call explore() to use a Slider")
    _present(picture, caption, alt)


def explore(
    draw: Callable[..., None],
    sound: Sound | None = None,
    /,
    *,
    caption: str,
    alt: str,
    **arguments: Any,
) -> None:
    """Like `show`, but each argument that is a `Slider` is the reader's to move.

    In Jupyter the sliders are ipywidgets that call `draw`. For the static HTML, every
    combination of their values is drawn at build time. Print shows their starting values.
    Under pytest, which is how nbval runs, each slider is also moved to both of its ends.

    A `Sound` may follow `draw`, by position, which leaves every keyword free for `draw` itself.
    In the HTML a reader can also drag the points that `draw` plots with
    ``gid=lessons_lib.figures.style.DRAGGABLE``, and the sliders follow.
    """
    if sound is not None and not isinstance(sound, Sound):
        raise TypeError("only a Sound may follow the drawing function: name its arguments")
    picture = Picture(draw, arguments)
    if not picture.sliders:
        raise ValueError("explore() needs a Slider among its arguments: call show() for a still")
    _present(picture, caption, alt, sound)


def _present(picture: Picture, caption: str, alt: str, sound: Sound | None = None) -> None:
    caption, alt = " ".join(caption.split()), " ".join(alt.split())
    if not caption or not alt:
        raise ValueError("every figure needs a caption and alt text")
    if is_building():
        sliders = [
            {
                "label": slider.label,
                "texts": slider.texts,
                "start": slider.start_index,
                "integers": all(isinstance(value, Integral) for value in slider.values),
            }
            for slider in picture.sliders.values()
        ]
        figure = {"caption": caption, "alt": alt, "sliders": sliders, **prerender(picture)}
        if sound and not is_printing():
            frames = map(picture.arguments_at, picture.positions())
            data = for_browser(sound, frames)
            figure |= {"sound": pack(data), "rate": data["rate"]}
        display({FIGURE_MIME_TYPE: figure}, raw=True)
        return
    if picture.sliders:
        explorer = live_explorer(picture, alt, sound)
        if "PYTEST_CURRENT_TEST" in os.environ:
            run_to_ends(explorer)
        display(explorer)
    else:
        display(Image(picture.still(), width=640, alt=alt))
    display(Markdown(caption))
