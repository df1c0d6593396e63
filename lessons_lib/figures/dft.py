"""Figures for the chapter on the DFT."""

import numpy as np
from matplotlib.figure import Figure

from lessons_lib import fourier
from lessons_lib._checks import Array
from lessons_lib.datasets import Series
from lessons_lib.figures import style
from lessons_lib.figures._shared import with_minus


def record(fig: Figure, *, series: Series) -> None:
    """A series against time."""
    ax = style.panels(fig, height=2.3)
    ax.plot(series.times, series.values, color=style.INPUT, linewidth=1.2)
    ax.set(xlabel=series.time_units, ylabel=series.units)
    ax.margins(x=0.01)


def walk(fig: Figure, *, x: Array, period: float) -> None:
    """The terms of x(z) laid head to tail, and |x(z)| as z goes round the unit circle."""
    plane, sweep = style.panels(fig, 1, 2, height=3.4, width_ratios=[2, 1])
    path = np.cumsum(np.r_[0, x * np.exp(-2j * np.pi * np.arange(len(x)) / period)])
    periods = np.linspace(7.8, 14.2, 600)
    sizes = np.abs(np.polyval(x[::-1], np.exp(-2j * np.pi / periods)))
    limit = 1.08 * sizes.max()

    style.complex_plane(plane, limit=limit, circle=False)
    plane.plot(path.real, path.imag, color=style.INPUT, linewidth=1.1, label="terms, head to tail")
    plane.plot([0, path[-1].real], [0, path[-1].imag], color=style.OUTPUT, linewidth=1)
    plane.plot(path[-1].real, path[-1].imag, "o", color=style.OUTPUT, label="their sum, x(z)")
    plane.set(
        xlim=(-limit, 0.68 * limit), ylim=(-0.73 * limit, 0.79 * limit), xticks=[0], yticks=[0]
    )

    sweep.plot(periods, sizes, color=style.MUTED)
    sweep.plot([period, period], [0, abs(path[-1])], "-o", color=style.OUTPUT, markevery=[1])
    sweep.plot(period, 0, "^", color=style.OUTPUT, clip_on=False, gid=style.DRAGGABLE)
    sweep.set(xlabel="period p (years)", ylabel="|x(z)|", xticks=[8, 11, 14])
    sweep.set(xlim=(7.6, 14.4), ylim=(0, limit))
    style.legend_above(fig)


def matrix(fig: Figure, *, F: Array) -> None:
    """The real and imaginary parts of the DFT matrix, above four of its rows drawn as waves."""
    ticks, limit = [0, len(F) // 2, len(F) - 1], np.abs(F).max()
    rows = [1, 2, *ticks[1:]]
    axes = style.panels(fig, 5, 2, height=5.8, sharex=True, height_ratios=[6, 1, 1, 1, 1])
    for column, part, title in zip(axes.T, (F.real, F.imag), ("real", "imaginary"), strict=True):
        style.heatmap(column[0], part, limit=limit)
        column[0].set(title=f"{title} part", ylabel="row k", yticks=ticks, aspect="auto")
        for ax, k in zip(column[1:], rows, strict=True):
            style.stems(ax, part[k], color=style.INPUT, size=3)
            ax.set(ylim=(-1.3 * limit, 1.3 * limit))
            ax.set_yticks([0], [f"k = {k}"])
        column[-1].set(xlabel="column n", xticks=ticks)


def conditioning(
    fig: Figure, *, nodes: dict[str, Array], sizes: Array, conditions: dict[str, list[float]]
) -> None:
    """Condition numbers of Vandermonde matrices, for several choices of points."""
    plane, growth = style.panels(fig, 1, 2, height=3.2, width_ratios=[2, 3])
    style.complex_plane(plane)
    marks = zip(conditions.items(), (style.INPUT, style.FILTER, style.ACCENT), "o^s", strict=True)
    for (name, values), color, marker in marks:
        points = nodes[name]
        size = 8 if marker == "o" else 4.5
        plane.plot(points.real, points.imag, marker, color=color, markersize=size)
        growth.semilogy(sizes, values, marker=marker, color=color, label=name)
    growth.set(xlabel="number of points N", ylabel="condition number κ")
    growth.grid(axis="y")
    style.legend_above(fig)


def aliasing(fig: Figure, *, frequency: float, rate: int) -> None:
    """One second of a cosine, its samples, the slowest cosine through them, and their DFT."""
    time, bins = style.panels(fig, 2, 1, height=4.4)
    t, instants = np.linspace(0, 1, 800), np.arange(rate) / rate
    alias = frequency - rate * round(frequency / rate)
    x = np.cos(2 * np.pi * frequency * instants)
    time.plot(t, np.cos(2 * np.pi * frequency * t), color=style.MUTED, linewidth=1, label="tone")
    time.plot(t, np.cos(2 * np.pi * alias * t), "--", color=style.ACCENT, label="slowest fit")
    time.plot(instants, x, "o", color=style.INPUT, label="samples")
    time.set(xlabel="time (s)", ylabel="x", xlim=(-0.03, 1.03), ylim=(-1.15, 1.15))

    bins.axvspan(rate / 2 - 0.5, rate - 0.5, color=style.SHADE)
    style.stems(bins, np.abs(np.fft.fft(x)), color=style.OUTPUT)
    hertz = np.fft.fftfreq(rate, 1 / rate)
    labels = [with_minus(f"{k}\n{hertz[k]:g}") for k in range(rate)]
    bins.set_xticks(range(rate), labels)
    bins.set(xlabel="bin k, and beneath it the frequency (Hz)", ylabel="|DFT|")
    bins.set(xlim=(-0.5, rate - 0.5), ylim=(-1, 1.1 * rate))
    style.legend_above(fig)


def leakage(fig: Figure, *, cycles: float, length: int) -> None:
    """The polynomial of a complex tone on the whole circle, and at the roots of unity."""
    ax = style.panels(fig, height=2.9)
    x = np.exp(2j * np.pi * cycles * np.arange(length) / length)
    fine = np.abs(np.fft.fft(x, 32 * length))
    ax.plot(np.arange(len(fine)) / 32, fine, color=style.MUTED, label="|x(z)| on the whole circle")
    style.stems(ax, np.abs(np.fft.fft(x)), color=style.OUTPUT, label="|DFT|")
    ax.plot(cycles, length, "D", color=style.INPUT, label="tone", gid=style.DRAGGABLE)
    ax.set(xlabel="bin k", ylabel="magnitude", xlim=(-0.5, length), ylim=(-1, 1.14 * length))
    style.legend_above(fig)


def vowel(fig: Figure, *, x: Array, rate: float) -> None:
    """A short stretch of speech and its amplitude spectrum up to 800 Hz."""
    time, bins = style.panels(fig, 2, 1, height=4.2)
    time.plot(1000 * np.arange(len(x)) / rate, x, color=style.INPUT, linewidth=1.1)
    time.set(xlabel="time (ms)", ylabel="x")
    spectrum = fourier.amplitude_spectrum(x, rate=rate)
    low = spectrum.frequencies <= 800
    style.stems(bins, spectrum.amplitudes[low], at=spectrum.frequencies[low], color=style.OUTPUT)
    bins.set(xlabel="frequency (Hz)", ylabel="amplitude")
