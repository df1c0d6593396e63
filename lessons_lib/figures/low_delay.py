"""Low-delay design: rival filters, the witness, and the convex-concave procedure."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lessons_lib import delay
from lessons_lib._checks import Array
from lessons_lib.design import DelayBound, textbook
from lessons_lib.figures import style
from lessons_lib.figures._shared import NEGATIVE, POSITIVE

_OMEGA = np.linspace(0, np.pi, 1025)
_RIVALS = (style.SERIES[-1], style.ACCENT, style.FILTER)


def _response(h: Array) -> Array:
    return np.fft.rfft(h, 2 * (len(_OMEGA) - 1))


def _passband(ax: Axes, bands: Sequence[float]) -> Array:
    """Label `ax` with the passband of a low-pass filter, and return frequencies across it."""
    ticks = np.linspace(0, bands[1], 4)
    ax.set_xticks(np.pi * ticks, ["0", *(f"{tick:.2g}π" for tick in ticks[1:])])
    ax.set(xlim=(0, np.pi * bands[1]), xlabel="passband frequency ω (rad/sample)")
    return np.linspace(0, np.pi * bands[1], 200)


def _gain_and_delay(
    above: Axes,
    below: Axes,
    curves: Sequence[tuple[str, Array, str]],
    bands: Sequence[float],
    ripple: float,
) -> None:
    """Gains against the limits, above passband delays."""
    omega, stop = _passband(below, bands), np.pi * bands[2]
    for label, h, color in curves:
        above.plot(_OMEGA, style.decibels(_response(h)), color=color, linewidth=1.3, label=label)
        below.plot(omega, delay.group_delay(h, omega), color=color)
    ceiling = style.decibels([1 + ripple, 1 + ripple, ripple, ripple])
    above.plot([0, stop, stop, np.pi], ceiling, "--", color=style.REFERENCE, linewidth=1)
    above.axvspan(0, omega[-1], color=style.SHADE, zorder=0)
    above.set(ylim=(-48, 5), ylabel="gain (dB)")
    style.frequency_axis(above)
    below.set(ylim=(-1, 15), ylabel="delay (samples)")


def rivals(
    fig: Figure, filters: Mapping[str, Array], bands: Sequence[float], ripple: float
) -> None:
    """Three filters that meet one specification, with a close-up of the transition band."""
    fig.set_figheight(5.2)
    axes = fig.subplot_mosaic([["gain", "close"], ["delay", "delay"]], width_ratios=[2, 1])
    curves = list(zip(filters, filters.values(), _RIVALS, strict=True))
    _gain_and_delay(axes["gain"], axes["delay"], curves, bands, ripple)
    close, edges = axes["close"], np.pi * np.array(bands[1:3])
    for _, h, color in curves:
        close.plot(_OMEGA, np.abs(_response(h)), color=color, linewidth=1.3)
    close.set_xticks(edges, [f"{edge:.2g}π" for edge in bands[1:3]])
    close.set(xlim=edges, ylim=(0, 1.05), yticks=[0, 1], xlabel="ω", ylabel="gain")
    style.legend_above(fig)


def witness(
    fig: Figure, bound: DelayBound, tau: float, bands: Sequence[float], ripple: float
) -> None:
    """The gain of a witness with the delay `tau`, near the passband edge of a low-pass filter."""
    ax = style.panels(fig, height=3.3)
    edge, stop = np.pi * np.array(bands[1:3])
    # The gain is steepest at the ends of the arc, so the points crowd there.
    arc = np.mean(bound.arc) - np.ptp(bound.arc) / 2 * np.cos(np.linspace(0, np.pi, 151))
    omega = np.concatenate([[0], arc, stop + np.array([-1e-9, 1e-9, 0.1])])
    gain = replace(bound, delay=tau).gain(omega)
    ax.axvspan(*bound.arc, color=style.SHADE, zorder=0)
    ax.plot(omega, gain, color=style.ACCENT, linewidth=2.5, label="witness")
    ax.plot(
        [0, edge, np.nan, 0, stop, stop],
        [1 - ripple] * 3 + [1 + ripple] * 2 + [ripple],
        "--",
        color=style.REFERENCE,
        linewidth=1,
        label="limits",
    )
    ticks = np.linspace(0, bands[2], 5)
    ax.set_xticks(np.pi * ticks, ["0", *(f"{tick:.2g}π" for tick in ticks[1:])])
    ax.set(xlim=(0, stop + 0.1), ylim=(0.75, 1.35), xlabel="frequency ω (rad/sample)")
    proves = f"every filter delays by {tau:.1f} or more"
    ax.set(ylabel="gain", title=proves if tau <= bound.delay else "this witness proves nothing")
    style.legend_above(fig)


def iterate(fig: Figure, iterates: Array, step: int, bands: Sequence[float], ripple: float) -> None:
    """One iterate of the convex-concave procedure, over the filter that it started from."""
    curves = [("start", iterates[0], style.MUTED), ("iterate", iterates[step], style.FILTER)]
    above, below = style.panels(fig, 2, height=4.9)
    _gain_and_delay(above, below, curves, bands, ripple)
    worst = delay.group_delay(iterates[step], _passband(below, bands)).max()
    below.axhline(worst, color=style.REFERENCE, linestyle="--", linewidth=1)
    below.text(0.01, worst + 0.3, f"largest delay {worst:.2f}")
    below.set_ylim(-1, 8.5)
    style.legend_above(fig)


def on_target(
    fig: Figure, design: tuple[float, Array], bands: Sequence[float], ripple: float
) -> None:
    """A filter designed for a target delay, with that target."""
    target, h = design
    above, below = style.panels(fig, 2, height=4.9)
    _gain_and_delay(above, below, [("design for the target", h, style.FILTER)], bands, ripple)
    error = np.abs(delay.group_delay(h, _passband(below, bands)) - target).max()
    below.axhline(target, color=style.REFERENCE, linestyle="--", linewidth=1)
    below.text(0.01, 13.5, f"largest error {error:.2f}")
    below.set_ylim(0, 15.5)
    style.legend_above(fig)


def tangent_bound(fig: Figure, start: float) -> None:
    """Two convex-concave steps on x^4 - 2 x^2."""
    ax = style.panels(fig, height=3.1)
    x, point = np.linspace(-1.6, 1.6, 400), start
    ax.plot(x, x**4 - 2 * x**2, color=style.REFERENCE, label="$x^4 - 2x^2$")
    for label, color in [("first bound", style.SECOND_ACCENT), ("second bound", style.ACCENT)]:
        ax.plot(x, x**4 - 4 * point * x + 2 * point**2, color=color, label=label)
        ax.plot(point, point**4 - 2 * point**2, "o", color=color, markersize=7, zorder=3)
        last, point = point, np.cbrt(point)
        heights = [point**4 - 4 * last * point + 2 * last**2, point**4 - 2 * point**2]
        ax.plot([point, point], heights, ":", color=color)
    ax.plot(point, point**4 - 2 * point**2, "o", color=style.REFERENCE, markersize=7)
    ax.set(xlim=(-1.6, 1.6), ylim=(-1.2, 1), xlabel="$x$", ylabel="value")
    style.legend_above(fig)


def parts(fig: Figure, filters: Mapping[str, Array], bands: Sequence[float], a: float) -> None:
    """The positive and negative parts of the form, across the passband of each filter."""
    axes = style.panels(fig, 1, len(filters), height=3.2, sharey=True)
    for ax, (title, h) in zip(axes, filters.items(), strict=True):
        omega = _passband(ax, bands)
        plus, minus = (np.abs(rows @ h) ** 2 for rows in textbook.split(len(h), omega, a))
        ax.plot(omega, plus, color=POSITIVE, label=r"$h^\top P_+ h$")
        ax.plot(omega, minus, color=NEGATIVE, label=r"$h^\top P_- h$")
        ax.plot(omega, plus - minus, color=style.REFERENCE, label=r"$h^\top P h$")
        ax.set(title=title, xlabel="frequency ω (rad/sample)")
    axes[0].set_ylabel("samples")
    style.legend_above(fig)


def mixed(fig: Figure, filters: Mapping[str, Array], bands: Sequence[float], rate: float) -> None:
    """Each filter's step response, above its gain when mixed equally with the direct sound."""
    above, below = style.panels(fig, 2, height=4.7)
    for (label, h), color in zip(filters.items(), _RIVALS, strict=True):
        above.plot(1000 * np.arange(len(h)) / rate, np.cumsum(h), color=color, label=label)
        gain = style.decibels((1 + _response(h)) / 2)
        below.plot(_OMEGA * rate / (2 * np.pi), gain, color=color)
    above.set(xlabel="time after a step (ms)", ylabel="output")
    below.axvspan(0, bands[1] * rate / 2, color=style.SHADE, zorder=0)
    below.set(xlim=(0, bands[2] * rate / 2), ylim=(-35, 3))
    below.set(xlabel="frequency (Hz)", ylabel="gain of mix (dB)")
    style.legend_above(fig)
