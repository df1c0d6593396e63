"""Design by magnitude: limits, the linear programme, and Daubechies' filters."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from numpy.polynomial import chebyshev
from scipy import signal

from lessons_lib import spectral
from lessons_lib._checks import Array
from lessons_lib.figures import style
from lessons_lib.figures._shared import with_minus
from lessons_lib.figures.factorisation import mark_zeros

_COMPARED = (style.ACCENT, style.FILTER)


def _gain(ax: Axes, h: Array, color: str, label: str | None = None) -> None:
    omega, response = signal.freqz(h, worN=2048, include_nyquist=True)
    ax.plot(omega, style.decibels(response), color=color, linewidth=1.3, label=label)
    style.frequency_axis(ax)
    ax.set_ylabel("gain (dB)")


def _shade_transitions(ax: Axes, bands: list[float]) -> None:
    for low, high in np.pi * np.reshape(bands[1:-1], (-1, 2)):
        ax.axvspan(low, high, color=style.SHADE, zorder=0)


def two_designs(fig: Figure, filters: Mapping[str, Array], bands: list[float]) -> None:
    """The gains of two filters, above their taps."""
    fig.set_figheight(4.7)
    axes = fig.subplot_mosaic("GG;ab", height_ratios=[3, 2])
    _shade_transitions(axes["G"], bands)
    longest = max(map(len, filters.values()))
    for key, (name, h), color in zip("ab", filters.items(), _COMPARED, strict=True):
        _gain(axes["G"], h, color, f"{name}, {len(h)} taps")
        style.stems(axes[key], h, color=color, size=2.5)
        axes[key].set(xlim=(-2, longest + 1), ylim=(-0.17, 0.37), xlabel="$n$")
    axes["G"].set_ylim(-85, 5)
    axes["a"].set_ylabel("tap $h[n]$")
    style.legend_above(fig)


def ringing(fig: Figure, filters: Mapping[str, Array], rate: float) -> None:
    """The taps of two long filters, against the time from the largest."""
    axes = style.panels(fig, 2, height=3.6, sharex=True, sharey=True)
    for ax, (name, h), color in zip(axes, filters.items(), _COMPARED, strict=True):
        h = np.pad(h, len(h))
        time = 1000 * (np.arange(len(h)) - np.abs(h).argmax()) / rate
        ax.plot(time, h, color=color, linewidth=0.8, label=name)
        ax.set(xlim=(-32, 32), ylim=(-0.025, 0.025), ylabel="output")
    axes[1].set_xlabel("time from the peak (ms)")
    style.legend_above(fig)


def feasible_sets(fig: Figure, passband: tuple[float, float], stopband: float) -> None:
    """The two-tap filters that meet limits below 0.2 pi and above 0.8 pi, as taps and as lags."""
    taps, lags = style.panels(fig, 1, 2, height=3.3)

    def allowed(r0: Array, r1: Array) -> Array:
        # The spectrum is linear in the cosine, so the band edges decide.
        spectrum = r0 + 2 * r1 * np.cos(np.pi * np.array([0, 0.2, 0.8, 1]))[:, None, None]
        low = np.array([passband[0], passband[0], 0, 0])[:, None, None]
        high = np.array([passband[1], passband[1], stopband, stopband])[:, None, None]
        return np.asarray(np.all((low**2 <= spectrum) & (spectrum <= high**2), axis=0))

    colors = ListedColormap(["white", style.FILTER])
    h0, h1 = np.meshgrid(*[np.linspace(-1, 1, 600)] * 2)
    taps.imshow(allowed(h0**2 + h1**2, h0 * h1), colors, origin="lower", extent=(-1, 1, -1, 1))
    taps.set(xlabel="$h[0]$", ylabel="$h[1]$", title="taps", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    r0, r1 = np.meshgrid(np.linspace(0.2, 0.9, 600), np.linspace(0, 0.5, 600))
    lags.imshow(allowed(r0, r1), colors, origin="lower", extent=(0.2, 0.9, 0, 0.5), aspect=1.4)
    lags.plot([0.2, 0.9], [0.1, 0.45], "--", color=style.REFERENCE, linewidth=1)
    lags.text(0.3, 0.35, "Φ(π) < 0")
    lags.set(xlabel="$r[0]$", ylabel="$r[1]$", title="lags")


def exchange(fig: Figure, state: tuple[Array, Array, float], edge: float) -> None:
    """The stopband of a spectrum, and the frequencies at which it was constrained."""
    r, grid, level = state
    ax = style.panels(fig, height=3.2)
    omega, grid = np.linspace(edge, np.pi, 2000), grid[grid >= edge]
    values, at_grid = (
        1e4 * chebyshev.chebval(np.cos(points), spectral.to_chebyshev(r))
        for points in (omega, grid)
    )
    ax.plot(omega, values, color=style.FILTER, label="spectrum")
    ax.plot(grid, at_grid, ".", color=style.REFERENCE, markersize=4, label="grid")
    ax.axhline(1e4 * level, linestyle="--", color=style.REFERENCE, linewidth=1, label="limits")
    ax.axhline(0, linestyle="--", color=style.REFERENCE, linewidth=1)
    style.frequency_axis(ax)
    ax.set(xlim=(edge - 0.05, np.pi + 0.02), ylim=(-1.7, 1.6), ylabel="10,000 Φ")
    ax.set_title(with_minus(f"upper limit {10 * np.log10(level):.2f} dB"))
    style.legend_above(fig)


def alternation(
    fig: Figure, omega: Array, height: Array, touches: Array, bands: list[float]
) -> None:
    """A spectrum's height between its floor, 0, and its ceiling, 1, with the touches numbered."""
    ax = style.panels(fig, height=2.5)
    _shade_transitions(ax, bands)
    for limit in (0, 1):
        ax.axhline(limit, linestyle="--", color=style.REFERENCE, linewidth=1)
    ax.plot(omega, height, color=style.FILTER)
    ax.plot(omega[touches], height[touches], "o", color=style.REFERENCE, ms=4, clip_on=False)
    for number, j in enumerate(touches, start=1):
        ax.text(omega[j], 1.3 * height[j] - 0.15, str(number), ha="center", va="center")
    style.frequency_axis(ax)
    ax.set(ylim=(-0.3, 1.3))
    ax.set_yticks([0, 1], ["floor", "ceiling"])


def equiripple(fig: Figure, h: Array, bands: list[float]) -> None:
    """A low-pass filter's gain, beside its zeros."""
    gain, plane = style.panels(fig, 1, 2, height=3.1, width_ratios=[4, 3])
    _shade_transitions(gain, bands)
    _gain(gain, h, style.FILTER)
    stopband = signal.freqz(h, worN=np.linspace(bands[2], bands[3], 2000), fs=2)[1]
    title = with_minus(f"stopband at {style.decibels(stopband).max():.2f} dB")
    gain.set(ylim=(-100, 6), title=title)
    style.complex_plane(plane)
    mark_zeros(plane, np.roots(h), size=5)


def transitions(fig: Figure, filters: Mapping[str, Array], bands: list[float]) -> None:
    """The gains of two or three filters, with the transition bands shaded."""
    ax = style.panels(fig, height=3.3)
    _shade_transitions(ax, bands)
    colors = _COMPARED if len(filters) == 2 else (style.ACCENT, style.INPUT, style.FILTER)
    for (name, h), color in zip(filters.items(), colors, strict=True):
        _gain(ax, h, color, name)
    ax.set_ylim(-60, 66)
    style.legend_above(fig)


def details(fig: Figure, x: Array, halves: Mapping[int, Array]) -> None:
    """A signal above the size of its detailed half, for each order p."""
    above, below = style.panels(fig, 2, height=3.7, sharex=True, height_ratios=[2, 3])
    above.plot(x, ".", color=style.INPUT, markersize=4)
    above.set_ylabel("signal")
    for (p, half), marker, color in zip(halves.items(), "so", _COMPARED, strict=True):
        centres = 2 * np.arange(len(half)) + p - 0.5
        sizes = np.maximum(np.abs(half), 1e-17)
        below.semilogy(centres, sizes, marker, color=color, markersize=3.5, label=f"$p$ = {p}")
    below.set(xlabel="index $n$", ylabel="size of detail", yticks=[1e-16, 1e-8, 1])
    style.legend_above(fig)


def wavelet(fig: Figure, p: int) -> None:
    """The spectra of a Daubechies pair, beside the wavelet that repeating them draws."""
    spectra, shape = style.panels(fig, 1, 2, height=3.1)
    h = spectral.daubechies(p)
    g = (-1) ** np.arange(2 * p) * h[::-1]
    for taps, color, label in [(h, style.FILTER, "low-pass h"), (g, style.ACCENT, "high-pass g")]:
        omega, response = signal.freqz(taps, include_nyquist=True)
        spectra.plot(omega, np.abs(response) ** 2, color=color, label=label)
    style.frequency_axis(spectra)
    spectra.set(ylim=(-0.05, 2.1), ylabel="squared magnitude")

    levels, samples = 7, np.sqrt(2) * g
    for _ in range(levels - 1):
        samples = signal.upfirdn(np.sqrt(2) * h, samples, up=2)
    time = np.arange(-1, len(samples) + 1) / 2**levels - (p - 0.5)
    shape.plot(time, np.pad(samples, 1), color=style.OUTPUT, linewidth=1.3, label="wavelet")
    shape.set(xlim=(-4, 4), ylim=(-1.9, 1.9), xlabel="time from the centre", ylabel="amplitude")
    style.legend_above(fig)
