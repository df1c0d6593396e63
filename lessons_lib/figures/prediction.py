"""Predictors: their errors, their poles, the speech that they rebuild, and the inverse matrix."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from lessons_lib import prediction
from lessons_lib._checks import Array
from lessons_lib.figures import style
from lessons_lib.figures._shared import power_decibels


def falling_error(fig: Figure, frame: Array, rate: float, errors: Array, floor: float) -> None:
    """A frame of sound, and its prediction error at each order as a fraction of its variance."""
    wave, ax = style.panels(fig, 1, 2, height=3.0)
    wave.plot(1000 * np.arange(len(frame)) / rate, frame, color=style.INPUT, linewidth=1)
    wave.set(xlabel="time (ms)", ylabel="amplitude")
    ax.loglog(np.arange(1, len(errors)), errors[1:] / errors[0], color=style.OUTPUT, label="error")
    ax.axhline(floor / errors[0], linestyle="--", color=style.REFERENCE, label="geometric mean")
    ax.set(xlabel="order p", ylabel="fraction of the variance")
    ax.set_xticks([1, 10, 100, 1000], ["1", "10", "100", "1000"])
    ax.set_yticks([0.01, 0.03, 0.1], ["1%", "3%", "10%"])
    ax.minorticks_off()
    ax.legend(loc="upper right")


def poles_and_spectrum(fig: Figure, r: Array, rate: float, order: int) -> None:
    """The model of one order: its spectrum over that of all the lags `r`, and its poles."""
    ax, plane = style.panels(fig, 1, 2, height=3.2, width_ratios=[3, 2])
    model, size = prediction.levinson(r[: order + 1] / r[0]), 2 * len(r)
    kilohertz = np.fft.rfftfreq(size, 1000 / rate)
    spectrum = 2 * np.fft.rfft(r / r[0], size).real - 1
    fitted = model.errors[-1] / np.abs(np.fft.rfft(model.coefficients, size)) ** 2
    ax.plot(kilohertz, power_decibels(spectrum), color=style.INPUT, lw=0.7, label="frame")
    ax.plot(kilohertz, power_decibels(fitted), color=style.FILTER, lw=2, label="model")
    ax.set(xlim=(0, kilohertz[-1]), ylim=(-110, 30), xlabel="frequency (kHz)", ylabel="power (dB)")
    ax.set_title(f"error: {model.errors[-1]:.1%} of the variance")
    poles = np.roots(model.coefficients)
    style.complex_plane(plane, limit=1.1)
    plane.plot(poles.real, poles.imag, "x", color=style.FILTER, markersize=5, label="poles")
    plane.set(xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    style.legend_above(fig)


def two_means(fig: Figure, rho: float) -> None:
    """White noise through the taps (1, -rho): its spectrum and prediction errors, on one scale."""
    left, right = style.panels(fig, 1, 2, height=3.1, sharey=True)
    omega, r = np.linspace(0, np.pi, 100), np.r_[1 + rho**2, -rho, np.zeros(19)]
    left.plot(omega, r[0] + 2 * r[1] * np.cos(omega), color=style.INPUT, label="Φ")
    errors, floor = prediction.levinson(r).errors, max(1, rho**2)
    right.plot(errors, "o", color=style.OUTPUT, ms=4, label="error")
    left.set_title(f"floor: {floor:.2f}")
    right.set_title(f"order 20: {abs(errors[-1] / floor - 1):.2%} above it")
    for ax in (left, right):
        ax.axhline(r[0], linestyle=":", color=style.MUTED, label="mean")
        ax.axhline(floor, ls="--", color=style.REFERENCE, lw=1, label="geometric mean")
    style.frequency_axis(left)
    left.set(ylim=(0, 6.5), ylabel="power")
    right.set(xlim=(-1, 21), xlabel="order p")
    style.legend_above(fig)


def spectrograms(fig: Figure, clips: Mapping[str, Array], rate: float) -> None:
    """A spectrogram of each clip, with one scale of colour that spans 70 dB."""
    axes = style.panels(fig, len(clips), height=0.6 + 1.6 * len(clips), sharex=True, squeeze=False)
    levels = [
        power_decibels(signal.spectrogram(clip, window="hann", nperseg=256, noverlap=64)[2])
        for clip in clips.values()
    ]
    top = max(level.max() for level in levels)
    for ax, (name, clip), level in zip(axes.flat, clips.items(), levels, strict=True):
        extent = (0, len(clip) / rate, 0, rate / 2000)
        image = ax.imshow(
            level - top, style.UNSIGNED, origin="lower", aspect="auto", extent=extent, clim=(-70, 0)
        )
        ax.set(title=name, ylabel="frequency (kHz)")
    axes[-1, 0].set_xlabel("time (s)")
    fig.colorbar(image, ax=axes, label="power (dB)")


def displacements(fig: Figure, matrices: Mapping[str, Array]) -> None:
    """Each matrix, above its difference from a copy moved one step down its diagonals."""
    axes = style.panels(fig, 2, len(matrices), height=4.6, squeeze=False)
    for (top, bottom), (name, matrix) in zip(axes.T, matrices.items(), strict=True):
        displacement = matrix - np.pad(matrix[:-1, :-1], (1, 0))
        style.heatmap(top, matrix)
        style.heatmap(bottom, displacement)
        top.set_title(f"{name}: rank {np.linalg.matrix_rank(matrix)}")
        bottom.set_title(f"its displacement: rank {np.linalg.matrix_rank(displacement, rtol=1e-9)}")
