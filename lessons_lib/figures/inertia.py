"""Congruence and inertia: the signs of the group-delay matrix's eigenvalues."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Wedge

from lessons_lib import delay
from lessons_lib._checks import Array
from lessons_lib.figures import style
from lessons_lib.figures._shared import NEGATIVE, POSITIVE


def dense_spectrum(fig: Figure, n: int, omega: float, floor: float) -> None:
    """The sizes of all n computed eigenvalues, largest first, marked with their signs."""
    ax = style.panels(fig, height=3.2)
    values = np.linalg.eigvalsh(delay.matrix(n, omega))
    values = values[np.argsort(-np.abs(values))]
    sizes = np.maximum(np.abs(values), 1e-17)
    ax.axhspan(1e-18, floor, color=style.SHADE, label="rounding error")
    for chosen, marker, color, label in [
        (values > 0, "^", POSITIVE, "positive"),
        (values <= 0, "v", NEGATIVE, "negative"),
    ]:
        ax.plot(np.flatnonzero(chosen), sizes[chosen], marker, color=color, ms=8, label=label)
    ax.set(yscale="log", ylim=(1e-18, 1e4), yticks=np.logspace(-15, 0, 4), xticks=range(0, n, 4))
    ax.set(xlim=(-1, n), xlabel="place in order of size", ylabel="size of eigenvalue")
    style.legend_above(fig)


def change_of_variables(fig: Figure, matrix: Array, s: float) -> None:
    """Where the form of A B A^T is positive and negative, beside its two eigenvalues."""
    plane, curves = style.panels(fig, 1, 2, height=3.3)

    def congruent(s: float) -> Array:
        change = np.array([[1, s], [s, 1]])
        return np.asarray(change @ matrix @ change.T)

    # The form is negative within this angle of the first eigenvector, on either side of the origin.
    values, vectors = np.linalg.eigh(congruent(s))
    half = np.degrees(np.arctan2(*np.sqrt(np.maximum(values * [-1, 1], 0))))
    middle = np.degrees(np.arctan2(vectors[1, 0], vectors[0, 0])) % 180
    edges = middle + np.array([-half, half, 180 - half, 180 + half, 360 - half])
    colors = [NEGATIVE, POSITIVE]
    for (first, last), color in zip(pairwise(edges), 2 * colors, strict=True):
        plane.add_patch(Wedge((0, 0), 2, first, last, facecolor=color, alpha=0.45, linewidth=0))
    plane.set(xlim=(-1, 1), ylim=(-1, 1), xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    plane.set(aspect="equal", xlabel="$x[0]$", ylabel="$x[1]$")

    steps = np.linspace(-0.5, 1.75, 91)
    paths = np.linalg.eigvalsh([congruent(step) for step in steps])
    curves.axhline(0, color=style.MUTED, linewidth=0.8)
    for path, value, color in zip(paths.T, values, colors, strict=True):
        curves.plot(steps, path, color=color)
        curves.plot(s, value, "o", color=color, markersize=8, gid=style.DRAGGABLE)
    curves.set_yscale("asinh", linear_width=0.1)
    curves.set_yticks([-0.1, 0, 0.1, 1, 10], ["$-0.1$", "0", "0.1", "1", "10"])
    curves.minorticks_off()
    curves.set(xlim=(-0.65, 1.75), ylim=(-0.4, 12), xlabel="$s$", ylabel="eigenvalues")
    patches = [Patch(color=color, alpha=0.6) for color in colors]
    fig.legend(patches, ["negative", "positive"], loc="outside upper center", ncols=2)


def double_notch(fig: Figure, b: Array, omega: float) -> None:
    """The double zeros of the five taps, and the gain that they give."""
    plane, gain = style.panels(fig, 1, 2, height=2.9, width_ratios=[2, 3])
    style.complex_plane(plane)
    for size in (7, 13):
        plane.plot(
            [np.cos(omega)] * 2,
            np.sin([omega, -omega]),
            "o",
            color=style.FILTER,
            ms=size,
            mfc="none",
        )
    grid = np.linspace(0, np.pi, 400)
    gain.axvline(omega, color=style.REFERENCE, linestyle="--", linewidth=1)
    gain.plot(grid, np.abs(np.polyval(b, np.exp(1j * grid))), color=style.FILTER)
    gain.set(ylabel="gain", ylim=(-0.1, None))
    style.frequency_axis(gain)


def stages(fig: Figure, matrices: Mapping[str, Array]) -> None:
    """Four matrices in a square, each with its leading 4 x 4 block framed."""
    axes = style.panels(fig, 2, 2, height=5)
    for ax, (title, matrix) in zip(axes.flat, matrices.items(), strict=True):
        style.heatmap(ax, matrix)
        style.outline(ax, range(4), range(4))
        ax.set_title(title)


def straight_eigenvectors(fig: Figure, n: int) -> None:
    """The eigenvectors of the two nonzero eigenvalues of P(0)."""
    axes = style.panels(fig, 1, 2, height=2.7, sharey=True)
    values, vectors = delay.eigenvalues(n, 0.0), delay.eigenvectors(n, 0.0)
    for ax, j, color in zip(axes, (3, 0), (POSITIVE, NEGATIVE), strict=True):
        style.stems(ax, vectors[:, j], color=color, size=4)
        ax.set(xlabel="index $n$", title=f"eigenvalue ${values[j]:.0f}$")
    axes[0].set_ylabel("tap")


def pairs(fig: Figure, n: int) -> None:
    """Each pair of eigenvalues against frequency, over the eigenvalue of P(0) with its sign."""
    axes = style.panels(fig, 1, 2, height=3, sharey=True)
    omega = np.linspace(0, np.pi / 2, 401)
    shares = delay.eigenvalues(n, omega) / np.repeat(delay.eigenvalues_at_zero(n), 2)
    # The eigenvalues are the same at omega and at pi - omega.
    omega, shares = np.r_[omega, np.pi - omega[::-1]], np.r_[shares, shares[::-1]]
    for ax, j, color, title in [
        (axes[0], 2, POSITIVE, "positive pair"),
        (axes[1], 0, NEGATIVE, "negative pair"),
    ]:
        ax.axhline(0.5, color=style.REFERENCE, linestyle="--", linewidth=1)
        for share in shares.T[j : j + 2]:
            ax.plot(omega, share, color=color, linewidth=1.3)
        ax.set(ylim=(-0.03, 1.03), yticks=[0, 0.5, 1], title=title)
        style.frequency_axis(ax)
    axes[0].set_ylabel(r"eigenvalue / $\mu_\pm$")
