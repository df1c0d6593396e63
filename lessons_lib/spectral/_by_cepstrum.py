"""Minimum-phase taps from the logarithm of a squared magnitude, with no roots."""

from collections.abc import Iterator

import numpy as np
from scipy import fft, linalg, ndimage
from scipy.sparse.linalg import LinearOperator, lsqr

from lessons_lib._checks import Array, require_memory
from lessons_lib._core.cosine_series import lags, newton_matrix
from lessons_lib._core.taps import from_power

_LARGEST_GRID = 2**23
_DENSITY = 16  # Points to a lobe, where a magnitude is checked.
_FAINTEST = 1e-14  # Below this fraction of its peak, a magnitude is mostly rounding error.
_LOBE_ERROR = 0.02


def to_rounding_error(taps: Array, r: Array) -> Array | None:
    """The exact factor of short taps, or None if zeros near the circle or a stopband forbid it."""
    power = np.abs(fft.rfft(taps, 1 << (32 * len(taps)).bit_length())) ** 2
    if power.min() < 1e-12 * power.max():
        return None
    # The lift keeps the start's zeros inside the circle, and Newton's steps then leave them there.
    for lift in (0, 1e-2):
        result = _wilson(from_power(power + lift * r[0], len(taps)), r)
        if result is not None and _has_minimum_phase(result):
            return result
    return None


def _wilson(taps: Array, r: Array) -> Array | None:
    """Newton's method for ``lags(taps) == r``, if it settles."""
    for _ in range(24):
        shortfall = r - lags(taps)
        if np.abs(shortfall).max() <= 1e-15 * r[0]:
            return taps
        factors = linalg.lu_factor(newton_matrix(taps), overwrite_a=True, check_finite=False)
        step = linalg.lu_solve(factors, shortfall, check_finite=False)
        taps = taps + step
        # Close to the answer the same matrix serves again, at a small part of the cost.
        for _ in range(12):
            last, step = step, linalg.lu_solve(factors, r - lags(taps), check_finite=False)
            if not step @ step < last @ last / 16:
                break
            taps = taps + step
    return None


def _has_minimum_phase(taps: Array) -> bool:
    """Schur and Cohn's test, which lowers the degree by one reflection at a time."""
    while len(taps) > 1:
        if not abs(taps[-1]) < taps[0]:
            return False
        taps = taps[:-1] - taps[-1] / taps[0] * taps[:0:-1]
    return True


class LongFactor:
    """The search for a factor of long taps that keeps their magnitude, stopbands included."""

    def __init__(self, taps: Array, tolerance: float) -> None:
        self.taps, self.tolerance = taps, tolerance
        self.size = 2 * fft.next_fast_len(_DENSITY // 2 * len(taps), real=True)
        self.magnitude = np.abs(fft.rfft(taps, self.size))
        self.peak = self.magnitude.max()
        self.lobes = ndimage.maximum_filter1d(self.magnitude, 4 * _DENSITY) + _FAINTEST * self.peak

    def misses(self, result: Array) -> tuple[float, float]:
        """The errors in the square, over its peak, and in the magnitude, over the nearest lobes."""
        magnitude = np.abs(fft.rfft(result, self.size))
        return (
            float(np.abs(magnitude**2 - self.magnitude**2).max() / self.peak**2),
            float((np.abs(magnitude - self.magnitude) / self.lobes).max()),
        )

    def best(self) -> Array:
        """The first factor that is close enough, or else the closest."""
        found = []
        for result in self._attempts():
            in_square, in_lobes = self.misses(result)
            if in_square <= self.tolerance and in_lobes <= _LOBE_ERROR:
                return result
            # No gain in the passbands is worth a stopband.
            found.append((max(in_lobes, 10 * _LOBE_ERROR), in_square, result))
        return min(found, key=lambda attempt: attempt[:2])[2]

    def _attempts(self) -> Iterator[Array]:
        """Factors from finer and finer grids, and then Newton steps for as long as they help."""
        # The lift keeps the logarithm finite, and stays 40 dB below the lowest lobe.
        lift = 1e-4 * min(self.tolerance * self.peak**2, self.lobes.min() ** 2)
        size = 2 * self.size
        while True:
            require_memory(48 * size, f"The minimum phase of {len(self.taps):,} taps")
            result = from_power(np.abs(fft.rfft(self.taps, size)) ** 2 + lift, len(self.taps))
            yield result
            if 2 * size > _LARGEST_GRID:
                break
            size *= 4 if 4 * size <= _LARGEST_GRID else 2
        for _ in range(4):
            error = self.misses(result)[0]
            result = result + self._newton_step(result, error)
            yield result
            if not self.misses(result)[0] < error / 2:
                break

    def _newton_step(self, taps: Array, error: float) -> Array:
        """A Gauss-Newton step on the squared magnitude, in which every product is an FFT."""
        size = fft.next_fast_len(2 * len(taps), real=True)
        response, target = fft.rfft(taps, size), np.abs(fft.rfft(self.taps, size)) ** 2
        # Dividing each equation by the magnitude evens out the Jacobian's singular values.
        lobes = self.lobes[np.arange(len(target)) * self.size // size]
        weight = 1 / np.sqrt(target + np.minimum(max(error, 1e-14) * self.peak**2, lobes**2))
        slope = 2 * weight * response
        once = np.where(2 * np.arange(len(target)) % size, 1.0, 2.0)  # irfft counts others twice.
        jacobian = LinearOperator(
            (len(target), len(taps)),
            matvec=lambda step: (slope.conj() * fft.rfft(step, size)).real,
            rmatvec=lambda y: size / 2 * fft.irfft(slope * once * y, size)[: len(taps)],
            dtype=float,
        )
        shortfall = weight * (target - np.abs(response) ** 2)
        steps = min(500, 2**23 // len(taps))
        return np.asarray(lsqr(jacobian, shortfall, atol=1e-8, btol=1e-5, iter_lim=steps)[0])
