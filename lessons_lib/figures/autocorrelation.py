"""Autocorrelation, and the squared magnitude as a polynomial in the cosine."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.polynomial import chebyshev

from lessons_lib import spectral
from lessons_lib._checks import Array
from lessons_lib.figures import style
from lessons_lib.figures._shared import with_minus

OMEGA = np.linspace(0, np.pi, 513)


def squared_magnitude(h: Array) -> Array:
    """The squared magnitude at the frequencies `OMEGA`."""
    return np.abs(np.fft.rfft(h, 2 * (len(OMEGA) - 1))) ** 2


def cosine_axis(ax: Axes, *, limit: float = 1) -> None:
    """Label the horizontal axis as the cosine, and shade the part that frequencies reach."""
    if limit > 1:
        ax.axvspan(-1, 1, color=style.SHADE, linewidth=0, zorder=0)
        ax.axhline(0, color=style.MUTED, linewidth=0.8, zorder=1)
    ax.set_xticks(range(-int(limit), int(limit) + 1))
    ax.set(xlim=(-limit, limit), xlabel="$x$ = cos ω")


def two_filters(fig: Figure, first: Array, second: Array) -> None:
    """Two sets of taps, above their squared magnitudes against frequency and against its cosine."""
    taps, (by_frequency, by_cosine) = style.panels(fig, 2, 2, height=4.3, height_ratios=[2, 3])
    looks = [(first, style.FILTER, "-", "first"), (second, style.REFERENCE, "--", "second")]
    for ax, (h, color, line, name) in zip(taps, looks, strict=True):
        style.stems(ax, h, color=color)
        ax.set(xticks=range(len(h)), xlim=(-0.5, len(h) - 0.5), ylim=(0, 8))
        ax.set(xlabel="index $n$", ylabel="tap")
        by_frequency.plot(OMEGA, squared_magnitude(h), line, color=color, label=f"{name} filter")
        by_cosine.plot(np.cos(OMEGA), squared_magnitude(h), line, color=color)
    style.frequency_axis(by_frequency)
    cosine_axis(by_cosine)
    by_frequency.set_ylabel("Φ")
    style.legend_above(fig)


def sliding(fig: Figure, h: Array, lag: int) -> None:
    """A sequence and its advanced copy, above the autocorrelation with that lag marked."""
    above, below = style.panels(fig, 2, height=4)
    n, r = len(h), spectral.autocorrelation(h)
    above.axvspan(-0.5, n - lag - 0.5, color=style.SHADE, linewidth=0, label="overlap")
    style.stems(above, h, at=np.arange(n) - 0.12, color=style.FILTER, label="$h[n]$")
    style.stems(above, h, at=np.arange(n) - lag + 0.12, color=style.ACCENT, label="$h[n + l]$")
    above.set(xlim=(-n, n), xticks=range(1 - n, n, 3), xlabel="index $n$", ylabel="tap")
    style.stems(below, np.r_[r[:0:-1], r], at=np.arange(1 - n, n), color=style.MUTED)
    style.stems(below, r[[lag]], at=[lag], color=style.REFERENCE, size=8)
    below.set(xlim=(-n, n), xticks=range(1 - n, n, 3), xlabel="lag $l$", ylabel="$r[l]$")
    for ax in (above, below):
        ax.margins(y=0.12)
    style.legend_above(fig)


def pitch(fig: Figure, vowel: Array, rate: float, period: int) -> None:
    """A stretch of speech above its autocorrelation, with the pitch period marked."""
    above, below = style.panels(fig, 2, height=3.8)
    r, times = spectral.autocorrelation(vowel), 1000 * np.arange(len(vowel)) / rate
    above.plot(times, vowel, color=style.INPUT, linewidth=1)
    above.set(xlabel="time (ms)", ylabel="amplitude", xlim=(0, times[-1]))
    below.plot(times, r / r[0], color=style.INPUT, linewidth=1)
    below.plot(times[period], r[period] / r[0], "o", color=style.REFERENCE)
    note = f"  {times[period]:.1f} ms, or {rate / period:.0f} Hz"
    below.text(times[period], r[period] / r[0], note, va="bottom")
    below.set(xlabel="lag (ms)", ylabel="$r[l] / r[0]$", xlim=(0, times[-1]))


def chebyshev_polynomials(fig: Figure, degrees: list[int]) -> None:
    """Cosines of multiples of the frequency, against the frequency and against its cosine."""
    waves, polynomials = style.panels(fig, 1, 2, height=2.9, sharey=True)
    for degree, color, line in zip(degrees, style.SERIES, ["-", "--", "-."], strict=False):
        waves.plot(OMEGA, np.cos(degree * OMEGA), line, color=color, label=f"$l$ = {degree}")
        polynomials.plot(np.cos(OMEGA), np.cos(degree * OMEGA), line, color=color)
    style.frequency_axis(waves)
    cosine_axis(polynomials)
    waves.set(title=r"$\cos l\omega$", ylabel="value", yticks=[-1, 0, 1])
    polynomials.set_title("$T_l(x)$")
    style.legend_above(fig)


def basis_errors(fig: Figure, lengths: Array, errors: Mapping[str, Array]) -> None:
    """The error of evaluating one polynomial in each basis."""
    ax = style.panels(fig, height=3)
    looks = [("s-", style.ACCENT), ("o-", style.FILTER)]
    for (label, error), (line, color) in zip(errors.items(), looks, strict=True):
        ax.semilogy(lengths, error, line, color=color, label=label)
    ax.set(xlabel="number of taps $N$", ylabel="error / peak")
    ax.grid(axis="y")
    style.legend_above(fig)


def partial_series(fig: Figure, r: Array, last: int, taper: bool) -> None:
    """The cosine series of the lags up to `last`, with any negative part filled in."""
    lags, curve = style.panels(fig, 1, 2, height=3, width_ratios=[2, 3])
    kept = r[: last + 1] * (1 - taper * np.arange(last + 1) / (last + 1))
    style.stems(lags, r, color=style.MUTED, size=3)
    style.stems(lags, kept, color=style.FILTER, size=4)
    lags.set(xlabel="lag $l$", ylabel="$r[l]$")
    whole, part = (chebyshev.chebval(np.cos(OMEGA), spectral.to_chebyshev(v)) for v in (r, kept))
    curve.axhline(0, color=style.MUTED, linewidth=0.8)
    curve.plot(OMEGA, whole, "--", color=style.REFERENCE, linewidth=1, label="all lags")
    curve.plot(OMEGA, part, color=style.FILTER, label="lags kept")
    curve.fill_between(OMEGA, np.minimum(part, 0), color=style.INPUT, lw=0, label="below zero")
    style.frequency_axis(curve)
    title = with_minus(f"least value {part.min():z.6f}")
    curve.set(ylim=(-0.25, 1.25), ylabel="series", title=title)
    style.legend_above(fig)
