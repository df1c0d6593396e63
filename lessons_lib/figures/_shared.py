"""What a few chapters' figures share, and `style` does not offer to readers."""

import numpy as np
from matplotlib.axes import Axes

from lessons_lib._checks import Array
from lessons_lib.figures import style

# One colour for each sign of eigenvalue, as in `style.heatmap`.
POSITIVE = "#B2182B"
NEGATIVE = "#2166AC"


def grey(ax: Axes, image: Array, title: str, limits: tuple[float, float] = (0, 1)) -> None:
    ax.imshow(image, cmap="gray", vmin=limits[0], vmax=limits[1])
    ax.set_title(title)
    ax.set_axis_off()


def power_decibels(power: Array | float) -> Array:
    return np.asarray(style.decibels(np.sqrt(np.abs(power))))


def with_minus(text: str) -> str:
    """Set hyphens as minus signs, as on the axes."""
    return text.replace("-", "\N{MINUS SIGN}")
