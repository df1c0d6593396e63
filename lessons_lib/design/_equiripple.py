"""From the linear programme to taps that comply, or to a length at which some do."""

import math

import numpy as np
from scipy import fft

from lessons_lib._checks import Array, warn
from lessons_lib._core.taps import from_power
from lessons_lib.design._programme import Programme
from lessons_lib.design._specification import Specification
from lessons_lib.spectral import factor

MOST_TAPS = 4096
_LONGEST_EXACT = 512  # The best spectrum has zeros on the circle, which only slow roots can find.
_SMALLEST_RIPPLE = 1e-6
_SAFE_SHARE = 0.999
_OTHER_WAYS = "wider transitions or larger ripples."


def equiripple_taps(wanted: Specification, squeezed: Array, numtaps: int, most: int) -> Array:
    """Taps with the least ripples in the `squeezed` bands, for a caller that allows `most`."""
    if wanted.ripples.min() < _SMALLEST_RIPPLE * wanted.gains.max() * (1 - 1e-9):
        raise ValueError(
            f"a ripple of {wanted.ripples.min():g} is below the limit of {_SMALLEST_RIPPLE:g} "
            "times the largest gain (-120 dB): its square would be lost in rounding error"
        )
    limits = wanted.normalised()
    # Whether the limits can be met is best asked with every band free to widen.
    designer = _Designer(limits, np.ones_like(squeezed))
    taps, share = None, 0.0
    if not squeezed.all():
        share = designer.programme(numtaps).solve(numtaps, enough=_SAFE_SHARE).share
    if share <= 1:
        taps, bound = _Designer(limits, squeezed).best(numtaps)
        share = bound if squeezed.all() else share
    if taps is None and share > _SAFE_SHARE:
        verdict = "is infeasible" if numtaps <= _LONGEST_EXACT else "is out of reach"
        raise ValueError(
            f"the specification {verdict} with {numtaps} taps. {designer.advice(numtaps, most)}"
        )
    if taps is None:
        if (taps := designer.modest(numtaps)) is None:
            raise RuntimeError(
                f"the solver found no filter of {numtaps} taps, although one may exist. "
                "Try another length, narrower transitions or larger ripples."
            )
        message = "the taps meet the limits, but the solver could not minimise their ripples"
        warn(message, RuntimeWarning)
    return np.pad(wanted.ceiling * taps, (0, numtaps - len(taps)))


class _Designer:
    """Designs of any length for one specification, whose ceiling is 1."""

    def __init__(self, limits: Specification, squeezed: Array) -> None:
        self.limits = limits
        self.exact = Programme(limits, squeezed)
        self.guided = Programme(limits, squeezed, guided=True)

    def programme(self, numtaps: int) -> Programme:
        return self.exact if numtaps <= _LONGEST_EXACT else self.guided

    def best(self, numtaps: int) -> tuple[Array | None, float]:
        """At most `numtaps` taps that comply, if any are found, and a lower bound on the share."""
        programme = self.programme(numtaps)
        # Taps beyond those that reach the least share would only fit rounding error.
        useful = _shortest(programme, programme.corridor.least_share, 0, numtaps, within=0.03)
        solution = programme.solve(useful or numtaps)
        taps = self._taps(programme, solution.r)
        if taps is None and solution.share <= _SAFE_SHARE and programme is self.exact:
            taps = self._taps(self.guided, self.guided.solve(useful or numtaps).r)
        return taps, solution.share

    def modest(self, numtaps: int) -> Array | None:
        """The shortest taps that comply with some room to spare, which are the easiest to find."""
        for programme in (self.programme(numtaps), self.guided):
            length = _shortest(programme, 0.5, 0, numtaps, within=0.03) or numtaps
            if (taps := self._taps(programme, programme.solve(length, enough=0.5).r)) is not None:
                return taps
        return None

    def _taps(self, programme: Programme, r: Array | None) -> Array | None:
        if r is None:
            return None
        if programme is self.exact:
            taps = factor(r).taps
            return taps if self.limits.is_met_by(taps) else None
        # The second try is slower, but keeps rounding error out of a deep stopband's logarithm.
        for density, precision in (256, float), (512, np.longdouble):
            lags = r.astype(precision)
            spectrum = 2 * fft.rfft(lags, 1 << (density * len(r)).bit_length()).real - lags[0]
            taps = from_power((spectrum + max(1e-15 - spectrum.min(), 0)).astype(float), len(r))
            if self.limits.is_met_by(taps):
                return taps
        return None

    def advice(self, numtaps: int, most: int) -> str:
        """Name a length above `numtaps`, but only one at which a design has been seen to comply."""
        least = _shortest(self.exact, _SAFE_SHARE, numtaps, _LONGEST_EXACT, within=0)
        too_few = max(numtaps, _LONGEST_EXACT)
        length = least or _shortest(self.guided, 0.98, too_few, MOST_TAPS, within=0.02)
        if length is None:
            return f"Even {MOST_TAPS:,} are too few, so allow {_OTHER_WAYS}"
        for _ in range(4):
            if self.best(length)[0] is not None:
                if length > most:
                    return (
                        f"Try about {length} taps (the limit is {most}) with from_magnitude "
                        f"instead, or allow {_OTHER_WAYS}"
                    )
                words = "Use at least" if length == least else "Try about"
                return f"{words} {length} taps, {_OTHER_WAYS}"
            length = min(math.ceil(1.02 * length), MOST_TAPS)
        return f"Allow more taps, {_OTHER_WAYS}"


def _shortest(
    programme: Programme, share: float, too_few: int, most: int, *, within: float
) -> int | None:
    """The first length up to `most` that may reach `share`, to `within` a fraction of it."""
    ample, ratio = most + 1, 1.1
    length = round(min(programme.corridor.estimated_length(share), most))
    while ample - too_few > (max(1, within * ample) if ample <= most else 1):
        length = min(max(length, too_few + 1), ample - 1)
        # Stride away from the estimate until the answer is bracketed, and then bisect.
        if programme.solve(length, enough=share, too_much=share).share > share:
            too_few = length
            length = math.ceil(length * ratio)
            length = length if ample > most else min(length, (too_few + ample) // 2)
        else:
            ample = length
            length = max(math.floor(length / ratio), (too_few + ample) // 2)
        ratio = min(ratio**2, 2)
    return ample if ample <= most else None
