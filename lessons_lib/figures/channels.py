"""SSA of several channels, and of images."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from lessons_lib import ssa
from lessons_lib._checks import Array
from lessons_lib.figures import style
from lessons_lib.figures._shared import grey


def alone_and_joint(
    fig: Figure, years: Array, x: Array, alone: Array, joint: Array, names: Sequence[str]
) -> None:
    """Each channel with its own reconstruction and its joint one."""
    axes = style.panels(fig, len(names), height=5.8, sharex=True, sharey=True)
    for c, (ax, name) in enumerate(zip(axes, names, strict=True)):
        ax.plot(years, x[:, c], color=style.INPUT, linewidth=0.6, alpha=0.65, label="data")
        ax.plot(years, alone[:, c], color=style.ACCENT, label="alone")
        ax.plot(years, joint[:, c], color=style.OUTPUT, linewidth=2, label="joint")
        ax.set_title(name, loc="left")
    ticks = np.arange(np.round(years[0]), years[-1] + 0.1)
    axes[-1].set(xlabel="year", xticks=ticks, ylim=(-2.2, 2.2))
    fig.supylabel("standard deviations from the mean", fontsize=12)
    style.legend_above(fig)


def stacked(fig: Figure, x: Sequence[Array], window: int) -> None:
    """The trajectory matrices of some channels, side by side."""
    ax = style.panels(fig, height=2.1)
    blocks = [np.lib.stride_tricks.sliding_window_view(series, window).T for series in x]
    style.heatmap(ax, np.hstack(blocks))
    edges = np.cumsum([0] + [block.shape[1] for block in blocks])
    for c in range(len(blocks)):
        style.outline(ax, range(window), range(edges[c], edges[c + 1]))
    ax.set_xticks((edges[1:] + edges[:-1] - 1) / 2, [f"$H_{c}$" for c in range(len(blocks))])
    ax.set_ylabel("$L$ rows")


def gain_with_channels(fig: Figure, counts: Array, frequency: Array, signal: Array) -> None:
    """Errors in the frequency and in the reconstruction, against the number of channels."""
    left, right = style.panels(fig, 1, 2, height=3, sharex=True, sharey=True)
    left.plot(counts, frequency / frequency[0], "o", color=style.ACCENT, label="observed")
    left.plot(counts, counts**-0.5, "--", color=style.REFERENCE, label="from counting")
    right.plot(counts, signal / signal[0], "o", color=style.ACCENT)
    right.plot(counts, np.sqrt((1 + 1 / counts) / 2), "--", color=style.REFERENCE)
    for ax, title in [(left, "frequency"), (right, "reconstruction")]:
        ax.set(xscale="log", ylim=(0, 1.1), xlabel="channels $M$", title=title)
        ax.set_xticks(counts, [str(count) for count in counts])
        ax.minorticks_off()
    left.set_ylabel("error, relative to $M = 1$")
    style.legend_above(fig)


def partner(fig: Figure, weak: Array, noise: Array, strength: float, period: float) -> None:
    """A weak cycle, estimated alone and jointly with a second noisy cycle."""
    above, below = style.panels(fig, 2, 2, height=4.2, sharex=True, sharey="row")
    n = np.arange(len(weak))
    x = np.column_stack([weak, strength * np.sin(2 * np.pi * n / period)]) + noise
    for ax, name, channel in zip(above, ("weak channel", "partner"), x.T, strict=True):
        ax.plot(channel, color=style.INPUT, linewidth=0.7, label="data")
        ax.set_title(name)
    above[0].set(ylim=(-5, 5), ylabel="value")
    estimates = {
        "alone": (ssa.decompose(x[:, 0], rank=2).reconstruct(), style.ACCENT),
        "joint": (ssa.decompose_channels(x, rank=2).reconstruct()[:, 0], style.OUTPUT),
    }
    for ax, (name, (estimate, color)) in zip(below, estimates.items(), strict=True):
        ax.plot(estimate, color=color, linewidth=0.6 if name == "alone" else 1.5)
        ax.plot(weak, "--", color=style.REFERENCE, linewidth=1, label="true weak cycle")
        error = np.linalg.norm(estimate - weak) / np.linalg.norm(weak)
        ax.set(title=f"weak, {name}: {error:.0%} error", xlabel="time $n$")
    below[0].set(ylim=(-0.8, 0.8), xlim=(0, len(n)), ylabel="value")
    style.legend_above(fig)


def borrowed_days(fig: Figure, truth: Array, gap: slice, fills: Mapping[str, Array]) -> None:
    """A hidden stretch of a temperature record, and two ways to fill it."""
    ax = style.panels(fig, height=3)
    days = np.arange(len(truth)) - gap.start
    ax.axvspan(0, gap.stop - gap.start - 1, color=style.SHADE, alpha=0.6, linewidth=0)
    ax.plot(days, truth, color=style.INPUT, linewidth=1, label="truth")
    for color, (name, fill) in zip((style.ACCENT, style.OUTPUT), fills.items(), strict=True):
        ax.plot(days[gap], fill[gap], color=color, label=name)
    shown = truth[gap.start - 15 : gap.stop + 15]
    ax.set(xlim=(-15, gap.stop - gap.start + 15), ylim=(shown.min() - 2, shown.max() + 2))
    ax.set(xlabel="days from the start of the gap", ylabel="lowest temperature (°C)")
    style.legend_above(fig)


def patches(fig: Figure, d: ssa.Decomposition) -> None:
    """The first eight left vectors of an image, each in the shape of the window."""
    axes = style.panels(fig, 2, 4, height=3.6)
    for j, ax in enumerate(axes.flat):
        style.heatmap(ax, d.left_vectors[:, j].reshape(d.window))
        ax.set_title(f"$u_{j}$")


def pictures(fig: Figure, images: Mapping[str, Array]) -> None:
    """Grey pictures side by side."""
    axes = style.panels(fig, 1, len(images), height=3.4)
    for ax, (title, image) in zip(axes, images.items(), strict=True):
        grey(ax, image, title)


def texture(fig: Figure, d: ssa.Decomposition, rank: int) -> None:
    """An image's reconstruction from its first components, beside what they leave."""
    left, right = style.panels(fig, 1, 2, height=3.6)
    image, fit = d.residual([]), d.reconstruct(range(rank))
    grey(left, fit, "reconstruction", (0.2, 0.8))
    grey(right, image - fit, "residual", (-0.3, 0.3))
