"""Multiple zeros at 1 and -1, which have to come out of the taps before the others are sought.

An eigenvalue solver scatters a multiple zero round a ring. Reflecting the half of the ring that
lies outside the unit circle keeps the magnitude, but gives quite different taps.
"""

from collections.abc import Iterator

import numpy as np
from scipy import linalg

from lessons_lib._checks import Array
from lessons_lib._core.taps import multiply_out

_ENDS = (-1.0, 1.0)


def without_end_zeros(taps: Array) -> Iterator[tuple[Array, list[float]]]:
    """Multiples of what is left of the taps, and the zeros taken out, the likeliest split first."""
    rest, ends, certain = _by_division(taps)
    if not certain:
        counted = [end for end in _ENDS for _ in range(_multiplicity(taps, end))]
        if _is_multiple(counted) and len(counted) < len(taps):
            yield _quotient(taps, counted), counted
    if _is_multiple(ends):
        yield rest, ends


def _is_multiple(ends: list[float]) -> bool:
    return len(ends) > len(set(ends))


def _by_division(taps: Array) -> tuple[Array, list[float], bool]:
    """Divide while nothing remains. This is exact for whole numbers, but amplifies rounding."""
    rest, ends, certain = taps, [], True
    for end in _ENDS:
        while len(rest) > 1:
            signs = end ** np.arange(len(rest))
            divided = signs * np.cumsum(signs * rest)
            remainder = abs(divided[-1]) / np.abs(rest).sum()
            if remainder > 1e-15:
                certain &= remainder > 1e-9
                break
            rest = divided[:-1]
            ends.append(end)
    return rest, ends, certain


def _multiplicity(taps: Array, end: float) -> int:
    """The number of moments that vanish to within rounding error."""
    small = []
    for moment in _moments(taps / np.linalg.norm(taps), end):
        if moment > 1e-12:
            break
        small.append(moment)
    # A leap marks the end of the noise. Without one, the larger of the small moments may be real.
    return len(small) if moment > 1e-6 else int(np.sum(np.maximum.accumulate(small) < 1e-14))


def _moments(taps: Array, end: float) -> Iterator[float]:
    """Sizes of the moments about `end`, against orthonormal polynomials of rising degree."""
    points = np.linspace(-1, 1, len(taps))
    basis = np.empty((len(taps), len(taps)))
    row = end ** np.arange(len(taps))
    for degree in range(len(taps)):
        basis[degree] = row / np.linalg.norm(row)
        yield abs(basis[degree] @ taps)
        row, done = points * basis[degree], basis[: degree + 1]
        for _ in range(2):
            row -= done.T @ (done @ row)


def _quotient(taps: Array, ends: list[float]) -> Array:
    divisor = linalg.convolution_matrix(multiply_out(np.array(ends))[0], len(taps) - len(ends))
    return np.asarray(linalg.lstsq(divisor, taps, lapack_driver="gelsy")[0])
