"""The eigenvalues of the group-delay matrix for large N, and Rouche's argument."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from lessons_lib import delay
from lessons_lib._checks import Array
from lessons_lib.figures import style
from lessons_lib.figures._shared import NEGATIVE, POSITIVE

_LIMITS = delay.asymptotic_eigenvalues(4) / 16


def four_sizes(fig: Figure, sizes: Sequence[int]) -> None:
    """The positive and the negative eigenvalues over N^2 against frequency, a row to a size."""
    axes = style.panels(fig, len(sizes), 2, height=6.2, sharex=True, sharey="col")
    omega = np.linspace(0, 2 * np.pi, 2001)
    for row, n in zip(axes, sizes, strict=True):
        scaled = delay.eigenvalues(n, omega) / n**2
        for ax, j, color, label in [
            (row[0], 2, POSITIVE, "positive"),
            (row[1], 0, NEGATIVE, "negative"),
        ]:
            ax.plot(omega, scaled[:, j : j + 2], color=color, linewidth=1.1, label=label)
            ax.axhline(_LIMITS[j], color=style.REFERENCE, ls="--", lw=0.8, label="limit")
            ax.set_xticks(np.pi * np.arange(3), ["0", "π", "2π"])
        row[0].set_ylabel(f"$N = {n}$")
    fig.supxlabel("frequency ω (rad/sample)", fontsize=12)
    fig.supylabel("eigenvalue / $N^2$", fontsize=12)
    style.legend_above(fig)


def split_roots(fig: Figure, n: int, omega: float) -> None:
    """The quartics for size n and in the limit, close to each double root."""
    axes = style.panels(fig, 1, 2, height=3)
    roots = delay.eigenvalues(n, omega) / n**2
    for ax, j in zip(axes, (0, 2), strict=True):
        y = _LIMITS[j] + np.linspace(-1, 1, 200) * 0.15 * abs(_LIMITS[j])
        ax.axhline(0, color=style.MUTED, linewidth=0.8)
        ax.plot(
            y, np.polyval(np.poly(_LIMITS), y), "--", color=style.REFERENCE, label=r"$q_\infty$"
        )
        ax.plot(y, np.polyval(np.poly(roots), y), color=style.ACCENT, label=f"$q_N$, $N = {n}$")
        ax.plot(roots[j : j + 2], [0, 0], "o", color=style.ACCENT)
        ax.set(xlabel="$y$")
        ax.locator_params(nbins=4)
        ax.ticklabel_format(axis="y", scilimits=(0, 0), useMathText=True)
    axes[0].set_ylabel("value")
    style.legend_above(fig)


def rouche(fig: Figure, roots: Array, radius: float) -> None:
    """A circle about the positive double root, and its image under q_N / q_infinity."""
    plane, image = style.panels(fig, 1, 2, height=3.4)
    centre = _LIMITS[3]
    y = centre + radius * np.exp(2j * np.pi * np.linspace(0, 1, 400))
    plane.axhline(0, color=style.SHADE, linewidth=1, zorder=0)
    plane.plot(y.real, y.imag, color=style.OUTPUT)
    plane.plot(centre, radius, "s", color=style.OUTPUT, gid=style.DRAGGABLE)
    plane.plot(centre, 0, "x", color=style.REFERENCE, markersize=7, label=r"roots of $q_\infty$")
    plane.plot(roots[2:], [0, 0], "o", color=style.ACCENT, label="roots of $q_N$")
    plane.set(xlim=(centre - 0.07, centre + 0.07), ylim=(-0.07, 0.07), aspect="equal")
    plane.set(xlabel="real part", ylabel="imaginary part", yticks=[-0.05, 0, 0.05])
    plane.set_title(f"roots of $q_N$ inside: {np.sum(np.abs(roots - centre) < radius)}")

    ratio = np.polyval(np.poly(roots), y) / np.polyval(np.poly(_LIMITS), y)
    style.complex_plane(image, limit=3.4, circle=False)
    image.add_patch(Circle((1, 0), 1, color=style.SHADE, label="safe disc"))
    image.plot(ratio.real, ratio.imag, color=style.OUTPUT)
    image.plot(0, 0, "+", color=style.REFERENCE, markersize=10)
    image.set(xlim=(-2.6, 4.2), ylabel="", title=r"$q_N / q_\infty$ on the circle")
    style.legend_above(fig)


def two_discs(fig: Figure, n: int, omega: float) -> None:
    """The discs of Theorem 3 in the plane of y, with the eigenvalues that they hold."""
    ax = style.panels(fig, height=3.6)
    radii = delay.rouche_bound(n, omega) / n**2
    scaled = delay.eigenvalues(n, omega) / n**2
    for j, color, name in [(0, NEGATIVE, r"$\alpha_-$"), (2, POSITIVE, r"$\alpha_+$")]:
        ax.add_patch(Circle((_LIMITS[j], 0), radii[j], color=color, alpha=0.2))
        ax.plot(scaled[j : j + 2], [0, 0], "o", color=color, markersize=3)
        ax.text(_LIMITS[j], 0.02, name, ha="center")
    ax.axhline(0, color=style.MUTED, linewidth=0.6, zorder=0)
    ax.set(xlim=(-0.16, 0.45), ylim=(-0.175, 0.175), aspect="equal", yticks=[-0.1, 0, 0.1])
    ax.set(xlabel="real part of $y$", ylabel="imaginary part")


def dominance(fig: Figure, sizes: Sequence[int]) -> None:
    """The smaller positive eigenvalue over the size of the larger negative one."""
    ax = style.panels(fig, height=3.2)
    omega = np.linspace(0, np.pi, 1501)
    for n, color in zip(sizes, (style.MUTED, style.SECOND_ACCENT, style.ACCENT), strict=True):
        values = delay.eigenvalues(n, omega)
        ax.plot(omega, -values[:, 2] / values[:, 0], color=color, label=f"$N = {n}$")
    ax.axhline(-_LIMITS[3] / _LIMITS[0], color=style.REFERENCE, ls="--", lw=1, label="limit")
    ax.set(ylim=(0, 15), ylabel=r"$\lambda_2 \,/\, |\lambda_0|$")
    style.frequency_axis(ax)
    style.legend_above(fig)
