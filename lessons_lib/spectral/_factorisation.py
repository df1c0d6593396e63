"""The result of a spectral factorisation, and the other filters of the same magnitude."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lessons_lib._checks import Array
from lessons_lib._core.taps import with_energy

MOST_FACTORS = 4096
_SAME_ZERO = 1e-6  # Rounding splits a double zero by about 1e-8.
_SILENT = 1e-6  # A magnitude this far below the peak has a square near rounding level.


@dataclass(frozen=True, eq=False)
class Factorisation:
    r"""The minimum-phase filter with a given autocorrelation, as `factor` returns it.

    Attributes
    ----------
    taps : numpy.ndarray
        One real tap for each lag of the autocorrelation.
    zeros : numpy.ndarray
        The complex zeros :math:`\rho` in the closed unit disc. Zeros at the origin, which only
        pad `taps` with trailing zeros, are left out.
    gammas : numpy.ndarray
        For each zero, the root :math:`\Gamma` of the spectrum as a polynomial in the cosine.
    residual : float
        The largest error in the squared magnitude of `taps`, as a fraction of its peak.
    """

    taps: Array
    zeros: Array
    gammas: Array
    residual: float

    def reflect(self, where: ArrayLike) -> Array:
        r"""Return the taps of the same magnitude with some zeros moved outside the circle.

        Parameters
        ----------
        where : array_like of bool
            One value for each of `zeros`, the same for a zero and its conjugate. A chosen zero
            :math:`\rho` moves to :math:`1 / \bar\rho`. Choosing all gives maximum phase.

        Returns
        -------
        numpy.ndarray
            Real taps, as many as `taps`. They are multiplied out from `zeros` with no final
            Newton step, so their error is larger than `residual`: about 1e-12 at 256 taps.

        Examples
        --------
        >>> from lessons_lib.spectral import factor
        >>> f = factor([62, 35, 6])
        >>> f.reflect(abs(f.zeros) > 0.4).round(9)
        array([3., 7., 2.])
        """
        chosen = np.asarray(where)
        if chosen.shape != self.zeros.shape or (chosen.size and chosen.dtype != bool):
            raise ValueError(f"where must hold True or False for each of {len(self.zeros)} zeros")
        moved = self.zeros[chosen.astype(bool)]
        if not np.allclose(np.sort(moved), np.sort(moved.conj()), rtol=0, atol=_SAME_ZERO):
            raise ValueError("where must choose a zero and its conjugate together")
        taps = np.zeros_like(self.taps)
        if scale := np.abs(self.taps).max():
            energy = np.sum((self.taps / scale) ** 2)
            taps[: len(chosen) + 1] = scale * with_energy(self.zeros, energy, chosen)
        return taps

    def all_factors(self) -> Array:
        """List the real filters with this magnitude, apart from changes of sign and pure delays.

        Returns
        -------
        numpy.ndarray
            One filter to a row, from minimum phase in the first to maximum phase in the last.

        Raises
        ------
        ValueError
            If there are more than 4,096. `reflect` builds any one of them.

        Notes
        -----
        Each real zero or conjugate pair off the unit circle doubles the count, and a double one
        triples it. Rounding splits a zero of higher multiplicity into distinct ones, which are
        counted as such. See :doc:`/book/magnitude/factorisation`.

        Examples
        --------
        >>> from lessons_lib.spectral import factor
        >>> sorted(factor([62, 35, 6]).all_factors().round(9).tolist())
        [[1.0, 5.0, 6.0], [2.0, 7.0, 3.0], [3.0, 7.0, 2.0], [6.0, 5.0, 1.0]]
        """
        choices = self._choices()
        count = math.prod(len(options) for options in choices)
        if count > MOST_FACTORS:
            raise ValueError(
                f"about 2**{math.log2(count):.0f} filters have this magnitude, and the limit for "
                f"a list is {MOST_FACTORS:,}. Use reflect to build the ones that you want."
            )
        index = np.arange(len(self.zeros))
        return np.array(
            [
                self.reflect(np.isin(index, list(itertools.chain(*picked))))
                for picked in itertools.product(*choices)
            ]
        )

    def _choices(self) -> list[list[list[int]]]:
        """For each distinct movable zero, the sets of indices that may be reflected."""
        zeros, choices = self.zeros, []
        left = ~self._on_circle()
        for zero in zeros[zeros.imag >= 0]:
            same = np.flatnonzero(left & (np.abs(zeros - zero) < _SAME_ZERO))
            left[same] = False
            mirror = np.flatnonzero(left & (np.abs(zeros - zero.conjugate()) < _SAME_ZERO))
            left[mirror] = False
            if same.size:
                choices.append([[*same[:k], *mirror[:k]] for k in range(len(same) + 1)])
        return choices

    def _on_circle(self) -> Array:
        """True where the response is at rounding level all the way from a zero to the circle."""
        taps = self.taps / (np.abs(self.taps).max() or 1.0)
        peak = np.abs(np.fft.rfft(taps, 4 * len(taps))).max()
        radius = np.abs(self.zeros) ** np.linspace(0, 1, 4, endpoint=False)[:, None]
        with np.errstate(over="ignore", invalid="ignore"):
            path = np.polyval(taps[::-1], np.exp(-1j * np.angle(self.zeros)) / radius)
        return np.asarray(np.all(np.abs(path) < _SILENT * peak, axis=0))
