"""What a filter must do, band by band, and how well given taps do it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from lessons_lib._checks import Array
from lessons_lib.design._arguments import checked_edges, checked_levels, checked_rate
from lessons_lib.design._response import peaks_and_dips, response

_POINTS_PER_LOBE = 64
_POINTS_PER_BAND = 257


@dataclass(frozen=True, eq=False)
class Specification:
    """In band ``k``, the magnitude must stay within ``ripples[k]`` of ``gains[k]``.

    Each array has one row per band, for its low and its high edge, and a straight line joins the
    two values. The `edges` are in radians per sample. Build one with `checked`.
    """

    edges: Array
    gains: Array
    ripples: Array
    fs: float

    @classmethod
    def checked(cls, bands: ArrayLike, gains: ArrayLike, ripples: ArrayLike, fs: float) -> Self:
        """Validate a user's arguments. Bands may touch; one ripple may serve for them all."""
        rate = checked_rate(fs)
        edges = checked_edges(bands, rate)
        gains, ripples = checked_levels(gains, ripples, len(edges))
        specification = cls(np.pi * (edges / (rate / 2)), gains, ripples, rate)
        specification._refuse_jumps()
        return specification

    def _refuse_jumps(self) -> None:
        for k in np.flatnonzero(self.edges[:-1, 1] == self.edges[1:, 0]):
            jump = abs(self.gains[k, 1] - self.gains[k + 1, 0])
            if jump >= self.ripples[k, 1] + self.ripples[k + 1, 0]:
                raise ValueError(
                    f"bands {k} and {k + 1} touch but allow no magnitude in common, and a "
                    "response cannot jump. Leave a transition band between them."
                )

    def normalised(self) -> Self:
        """The same limits, scaled to a ceiling of 1."""
        return replace(self, gains=self.gains / self.ceiling, ripples=self.ripples / self.ceiling)

    @property
    def slopes(self) -> bool:
        """Whether a gain or a ripple changes within any band."""
        return bool(np.diff([self.gains, self.ripples]).any())

    @property
    def lower(self) -> Array:
        """The least magnitude allowed at each edge."""
        return np.asarray(np.maximum(self.gains - self.ripples, 0.0))

    @property
    def upper(self) -> Array:
        """The greatest magnitude allowed at each edge."""
        return np.asarray(self.gains + self.ripples)

    @property
    def passbands(self) -> Array:
        """True for each band in which the magnitude is held above zero, at one edge at least."""
        return np.asarray((self.gains > self.ripples).any(axis=1))

    @property
    def ceiling(self) -> float:
        """The greatest magnitude allowed outside the bands: the greatest allowed in any band."""
        return float(self.upper.max())

    @property
    def transitions(self) -> Array:
        """One row (low, high) for each stretch of [0, pi] that no band covers."""
        gaps = np.concatenate([[0.0], self.edges.ravel(), [np.pi]]).reshape(-1, 2)
        return np.asarray(gaps[gaps[:, 1] > gaps[:, 0]])

    def grid(self, numtaps: int, density: float = 8) -> tuple[Array, Array]:
        """Return about ``density * numtaps`` ascending frequencies, and the band of each.

        Every band edge is among them. A frequency in a transition has band -1.
        """

        def spaced(low: float, high: float) -> Array:
            return np.linspace(low, high, 3 + int(density * numtaps * (high - low) / np.pi))

        pieces = [(spaced(*edges), k) for k, edges in enumerate(self.edges)]
        for gap in self.transitions:
            omega = spaced(*gap)
            pieces.append((omega[~np.isin(omega, self.edges)], -1))
        pieces.sort(key=lambda piece: piece[0][0])
        return (
            np.concatenate([omega for omega, _ in pieces]),
            np.concatenate([np.full(len(omega), k) for omega, k in pieces]),
        )

    def band_of(self, omega: Array) -> Array:
        """The band that holds each frequency (the later of two that touch), or -1."""
        band = np.searchsorted(self.edges[:, 0], omega, side="right") - 1
        return np.where(omega <= self.edges[band, 1], band, -1)

    def along(self, values: Array, omega: Array, band: Array) -> Array:
        """Join `values` at the edges by straight lines, and read them at `omega` in each `band`."""
        slope = np.diff(values)[:, 0] / np.diff(self.edges)[:, 0]
        return np.asarray(values[band, 0] + slope[band] * (omega - self.edges[band, 0]))

    def limits(self, omega: Array, band: Array) -> tuple[Array, Array]:
        """The least and greatest magnitude at each frequency, with band -1 for a transition."""
        gain, ripple = (self.along(values, omega, band) for values in (self.gains, self.ripples))
        return (
            np.where(band < 0, 0.0, np.maximum(gain - ripple, 0.0)),
            np.where(band < 0, self.ceiling, gain + ripple),
        )

    def extremes(self, taps: Array, density: int = _POINTS_PER_LOBE) -> tuple[Array, Array]:
        """The band edges and the peaks and dips of the error of `taps`, with their bands."""
        size = 2 * fft.next_fast_len(density // 2 * max(len(taps), 16), real=True)
        scale, step = np.abs(taps).max() or 1.0, 2 * np.pi / size
        gain = np.abs(fft.rfft(taps / scale, size))
        index, curves = np.arange(len(gain)), [gain**2]
        if self.slopes:
            omega = step * index
            band = self.band_of(omega)
            error = scale * gain - self.along(self.gains, omega, band)
            ripple = np.where(band < 0, np.inf, self.along(self.ripples, omega, band))
            curves += [error, error / ripple]
        turns = np.concatenate([peaks_and_dips(index, curve) for curve in curves])
        omega = np.concatenate([[0.0, np.pi], turns * step])
        return (
            np.concatenate([self.edges.ravel(), omega]),
            np.concatenate([np.arange(self.edges.size) // 2, self.band_of(omega)]),
        )

    def _measured(self, taps: Array) -> tuple[Array, Array, Array]:
        """Frequencies that miss no peak of the error, their bands, and the magnitude there."""
        # Beside the edge of a deep stopband the lobes are twenty times narrower than elsewhere.
        omega, band = self.extremes(taps, 8 * _POINTS_PER_LOBE)
        # A narrow band can hold several lobes between two points of the FFT.
        across = np.linspace(self.edges[:, 0], self.edges[:, 1], _POINTS_PER_BAND, axis=1)
        omega = np.append(omega, across)
        band = np.append(band, np.repeat(np.arange(len(across)), _POINTS_PER_BAND))
        return omega, band, np.abs(response(taps, omega))

    def is_met_by(self, taps: Array) -> bool:
        """Whether the magnitude of `taps` is within the limits at every frequency."""
        omega, band, gain = self._measured(taps)
        lower, upper = self.limits(omega, band)
        return bool(np.all((lower <= gain) & (gain <= upper)))

    def reached(self, taps: Array) -> Array:
        """The largest deviation of the magnitude of `taps` from the gain, in each band."""
        omega, band, gain = self._measured(taps)
        deviation = np.abs(gain - self.along(self.gains, omega, band))
        return np.array([deviation[band == k].max() for k in range(len(self.gains))])

    def transition_peak(self, taps: Array) -> float:
        """The largest magnitude of `taps` outside the bands, or 0 if they cover everything."""
        omega, band = self.extremes(taps)
        outside = np.concatenate([omega[band < 0], self.transitions.ravel()])
        return float(np.abs(response(taps, outside)).max(initial=0.0))
