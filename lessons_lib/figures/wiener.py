"""The Wiener filter: its gain, its causal form, equalisers, and the weights that fill a gap."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from lessons_lib._checks import Array
from lessons_lib.figures import style
from lessons_lib.figures._shared import power_decibels


def _kilohertz(spectrum: Array, rate: float) -> Array:
    """The frequencies of a spectrum that runs from zero to the Nyquist frequency."""
    return np.linspace(0, rate / 2000, len(spectrum))


def spectra_and_gains(
    fig: Figure, spectrum: Array, variance: float, low_pass: Array, rate: float
) -> None:
    """A spectrum against white noise, above the gains of its Wiener filter and of a rival."""
    above, below = style.panels(fig, 2, height=4.2, sharex=True)
    f = _kilohertz(spectrum, rate)
    above.plot(f, power_decibels(spectrum / variance), color=style.INPUT, label="speech")
    above.axhline(0, color=style.REFERENCE, linestyle="--", label="noise")
    above.set(ylabel="power (dB)", ylim=(-50, 25))
    below.plot(f, low_pass, color=style.ACCENT, label="low-pass")
    below.plot(f, spectrum / (spectrum + variance), color=style.FILTER, label="Wiener")
    below.set(xlabel="frequency (kHz)", ylabel="gain", xlim=(0, f[-1]), ylim=(0, 1.05))
    style.legend_above(fig)


def two_errors(fig: Figure, spectrum: Array, variance: float, factor: float, rate: float) -> None:
    """The gain for `factor` times the true noise, beside the two parts of its error."""
    left, right = style.panels(fig, 1, 2, height=3.1)
    f = _kilohertz(spectrum, rate)
    left.plot(f, spectrum / (spectrum + factor * variance), color=style.FILTER)
    left.set(xlabel="frequency (kHz)", ylabel="gain", xlim=(0, f[-1]), ylim=(0, 1.05))

    factors = np.append(np.geomspace(0.01, 100, 41), factor)
    gains = spectrum / (spectrum + variance * factors[:, None])
    step = 1 / (len(spectrum) - 1)
    hiss = np.trapezoid(gains**2, dx=step)
    lost = np.trapezoid((1 - gains) ** 2 * spectrum / variance, dx=step)
    for part, color, label in [
        (hiss, style.MUTED, "noise left"),
        (lost, style.INPUT, "speech lost"),
        (hiss + lost, style.ACCENT, "total"),
    ]:
        right.plot(factors[:-1], part[:-1], color=color, label=label)
    total = hiss[-1] + lost[-1]
    right.plot([factor], [total], "o", color=style.REFERENCE, gid=style.DRAGGABLE)
    right.set(xscale="log", xlim=(0.008, 125), ylim=(0, 2), title=f"error {total:.2f} σ²")
    right.set_xticks([0.01, 1, 100], ["0.01", "1", "100"])
    right.minorticks_off()
    right.set(xlabel=r"factor $\alpha$", ylabel="error / σ²")
    style.legend_above(fig)


def cut_after_whitening(fig: Figure, b: Array, two_sided: Array, causal: Array) -> None:
    """Weights on the innovations, beside two filters. Negative times are at each array's end."""
    left, right = style.panels(fig, 1, 2, height=3, sharey=True)
    n = np.arange(-6, 11)
    for ax in (left, right):
        ax.axvspan(-6.7, -0.5, color=style.SHADE, zorder=0)
        ax.set(xlim=(-6.7, 10.7), xlabel="lag $j$")
    style.stems(left, b[n[n < 0]], at=n[n < 0], color=style.MUTED, size=4)
    style.stems(left, b[n[n >= 0]], at=n[n >= 0], color=style.INPUT, size=4)
    left.set(title="on the innovations", ylabel="weight")
    style.stems(right, causal[n], at=n, color=style.FILTER, label="causal", size=4)
    right.plot(n, two_sided[n], "o", color=style.ACCENT, fillstyle="none", label="non-causal")
    right.set_title("on the samples")
    style.legend_above(fig)


def equaliser(
    fig: Figure, channel: Array, filters: Array, sent: Array, received: Array, delay: int
) -> None:
    """Channel and equaliser together, beside the output. Column D of `filters` has delay D."""
    left, right = style.panels(fig, 1, 2, height=3.1)
    h = filters[:, delay]
    both = np.convolve(channel, h)
    style.stems(left, both, color=style.FILTER, size=3)
    left.plot([delay], [1], "o", color=style.REFERENCE, fillstyle="none", gid=style.DRAGGABLE)
    left.set(xlim=(-1.5, len(both) + 0.5), ylim=(-0.6, 1.15), xlabel="$n$", ylabel="$(h * c)[n]$")

    settled = np.arange(len(both), len(sent))
    y, wanted = np.convolve(received, h)[settled], sent[settled - delay]
    edges = np.linspace(-2, 2, 41)
    for symbol, color, label in [(-1, style.INPUT, "$-1$ sent"), (1, style.OUTPUT, "$+1$ sent")]:
        counts, _ = np.histogram(y[wanted == symbol], edges)
        right.stairs(100 * counts / len(y), edges, color=color, linewidth=1.5, label=label)
    right.axvline(0, color=style.REFERENCE, linestyle="--", linewidth=1)
    right.set(xlim=(-2, 2), ylim=(0, 18), xlabel="output $y$", ylabel="share of symbols (%)")
    right.set_title(f"{np.mean(y * wanted <= 0):.1%} have the wrong sign")
    style.legend_above(fig)


def error_against_delay(fig: Figure, errors: Mapping[str, Array], floor: float) -> None:
    """The mean square error of each channel's equalisers, at delays 0, 1, ..."""
    ax = style.panels(fig, height=3.1)
    colors = (style.INPUT, style.FILTER, style.OUTPUT)
    for (label, error), color, marker in zip(errors.items(), colors, "os^", strict=True):
        ax.semilogy(error, marker=marker, markersize=4, linewidth=1, color=color, label=label)
    ax.axhline(floor, color=style.REFERENCE, linestyle="--", label="non-causal")
    ax.set_yticks([0.01, 0.1, 1], ["0.01", "0.1", "1"])
    ax.set(xlabel="delay $D$ (samples)", ylabel="mean square error", ylim=(0.01, 1.3))
    style.legend_above(fig)


def spectrogram_and_gain(
    fig: Figure, power: Array, gain: Array, seconds: float, rate: float
) -> None:
    """A spectrogram in units of the noise, above the gain for each of its cells."""
    axes = style.panels(fig, 2, height=4.4, sharex=True)
    for ax, cells, top, label in [
        (axes[0], power_decibels(power), 25, "power (dB)"),
        (axes[1], gain, 1, "gain"),
    ]:
        image = ax.imshow(
            cells,
            origin="lower",
            aspect="auto",
            extent=(0, seconds, 0, rate / 2000),
            cmap="Blues",
            vmin=0,
            vmax=top,
        )
        ax.set_ylabel("frequency (kHz)")
        fig.colorbar(image, ax=ax, label=label, aspect=10, pad=0.02)
    axes[1].set_xlabel("time (s)")


def neighbour_weight(fig: Figure, f: Array, measured: Array, predicted: Array) -> None:
    """The complex weight of a neighbouring trace at each frequency, as its two parts."""
    axes = style.panels(fig, 1, 2, height=3, sharey=True)
    for ax, part, title in [(axes[0], np.real, "real part"), (axes[1], np.imag, "imaginary part")]:
        ax.plot(f, part(measured), "o", color=style.ACCENT, markersize=4, label="interpolate")
        ax.plot(f, part(predicted), "--", color=style.REFERENCE, label="exact Wiener")
        ax.plot(f, part(np.full(len(f), 0.5)), color=style.MUTED, label="linear")
        ax.set(title=title, xlabel="frequency (Hz)")
    axes[0].set_ylabel("weight")
    style.legend_above(fig)
