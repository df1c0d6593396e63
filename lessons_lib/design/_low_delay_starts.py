"""First guesses for the low-delay search: fits with a guessed phase, and reflected zeros."""

from dataclasses import replace

import numpy as np
from scipy import fft

from lessons_lib._checks import Array
from lessons_lib._core.taps import with_energy
from lessons_lib.design._specification import Specification

_GRID_DENSITY = 4
_KEPT_CHOICES = 1024  # Every choice among the ten zeros or pairs that move the delay most.
_LAWSON_STEPS = 12
_PHASE_DOUBT = 0.01


def minimum_phase_guess(numtaps: int, specification: Specification) -> Array:
    """Fit the phase of the minimum-phase filter that joins the bands by straight lines."""
    size = 2 * fft.next_fast_len(32 * numtaps, real=True)
    dense = np.linspace(0, np.pi, size // 2 + 1)
    levels = np.where(specification.lower > 0, specification.gains, specification.upper / 2)
    outline = np.interp(dense, specification.edges.ravel(), levels.ravel())
    cepstrum = fft.irfft(np.log(outline))
    phase = fft.rfft(2 * cepstrum[: size // 2], size).imag
    # The phase is only a guess: chasing it to a tiny passband ripple would wreck the stopbands.
    ripples = np.maximum(specification.ripples, _PHASE_DOUBT * specification.gains)
    fit = _Fit(numtaps, replace(specification, ripples=ripples))
    return fit.minimax(np.interp(fit.omega, dense, phase))


def constant_delay_guess(numtaps: int, specification: Specification, delay: float) -> Array:
    """Fit the phase of a pure delay, in every passband in which real taps can have it."""
    fit = _Fit(numtaps, specification)
    phase = -delay * fit.omega
    low, high = specification.edges[-1]
    if low > 0 and high == np.pi:
        # The response at pi is real, so the last band takes the nearest offset that makes it so.
        phase[fit.omega >= low] += np.pi * (delay - round(delay))
    return fit.minimax(phase)


def reflected_guess(taps: Array, specification: Specification, delay: float | None) -> Array:
    """Keep the magnitude, and reflect zeros in the circle for the least delay or one near `delay`.

    The search cannot do this: a zero that crossed the circle in a passband would break its limits.
    """
    zeros = np.roots(taps).astype(complex)
    flipped = np.abs(zeros) > 1
    if delay is not None:
        omega, band = specification.grid(len(taps), _GRID_DENSITY)
        flipped = _flips_towards(delay, zeros, omega[specification.limits(omega, band)[0] > 0])
    result = with_energy(zeros, float(taps @ taps), flipped)
    return np.pad(result, (0, len(taps) - len(result)))


def _flips_towards(delay: float, zeros: Array, omega: Array) -> Array:
    """Try each real zero or pair both ways, keeping the choices with the least error of delay."""
    shares = (zeros[:, None] / (zeros[:, None] - np.exp(1j * omega))).real
    distinct = np.unique(zeros[zeros.imag >= 0])[:, None]
    groups = (distinct == zeros) | (distinct == zeros.conj())
    # Reflection turns a zero's share s of the delay into 1 - s.
    changes = groups @ (1 - 2 * shares)
    errors, flips = shares.sum(0)[None] - delay, np.zeros((1, len(zeros)), bool)
    for k in np.argsort(-np.abs(changes).max(axis=1)):
        errors = np.vstack([errors, errors + changes[k]])
        flips = np.vstack([flips, flips | groups[k]])
        kept = np.argsort(np.abs(errors).max(axis=1))[:_KEPT_CHOICES]
        errors, flips = errors[kept], flips[kept]
    return np.asarray(flips[0])


class _Fit:
    """Fits to the gains with a given phase, with errors measured in ripples."""

    def __init__(self, numtaps: int, specification: Specification) -> None:
        self.omega, self.band = specification.grid(numtaps, _GRID_DENSITY)
        lower, upper = specification.limits(self.omega, self.band)
        radius = np.where(lower > 0, (upper - lower) / 2, upper)
        self.rows = np.exp(-1j * np.outer(self.omega, np.arange(numtaps))) / radius[:, None]
        self.gain = (upper - radius) / radius

    def least_squares(self, desired: Array, weight: Array) -> Array:
        rows, desired = self.rows * weight[:, None], desired * weight
        stacked = np.vstack([rows.real, rows.imag]), np.append(desired.real, desired.imag)
        return np.asarray(np.linalg.lstsq(*stacked)[0])

    def minimax(self, phase: Array) -> Array:
        """Lawson's iteration: least squares again and again, with more weight on large errors."""
        desired = self.gain * np.exp(1j * phase)
        weight = np.ones(len(phase))
        for _ in range(_LAWSON_STEPS):
            taps = self.least_squares(desired, weight)
            error = np.abs(self.rows @ taps - desired)
            if error.max() < 1:
                break
            weight *= np.sqrt(error)
            weight = np.maximum(weight / weight.max(), 1e-3)
        return taps
