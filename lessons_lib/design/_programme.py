"""The linear programme in the autocorrelation, solved by the Remez exchange.

A reference is N + 1 frequencies at which the spectrum touches the top and the bottom by turns.
That fixes the N lags and the share, and no spectrum can have a smaller share. Moving the
reference to where the walls are crossed raises the share, until nothing crosses them. This is
the dual simplex method with many pivots at once, and a step costs only O(N^2).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._core.cosine_series import turning_points
from lessons_lib.design._corridor import Corridor, Walls
from lessons_lib.design._exchange import Reference, distinct, exchanged, leja_points, spectrum_at
from lessons_lib.design._response import peaks_and_dips
from lessons_lib.design._specification import Specification

_ROUNDS, _PATIENCE = 150, 15
_TOLERANCE = 2e-4  # A wall may be crossed by this fraction of the room there.
_NOISE = 2e-15

Spectrum = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Solution:
    """A lower bound on the share, and a nonnegative spectrum near it, if one was found."""

    share: float
    r: Array | None


class Programme:
    """Minimise the share over the lags, between the walls of a `Corridor`."""

    def __init__(
        self, specification: Specification, squeezed: Array, *, guided: bool = False
    ) -> None:
        self.corridor = Corridor(specification, squeezed, guided=guided)
        # Just inside its edges, a band keeps its own walls although another may touch it.
        inside = np.r_[1e-7, 1 - np.cos(np.linspace(0, np.pi, 17)[1:-1]), 2 - 1e-7] / 2
        edges = specification.edges
        self._landmarks = np.append(edges[:, :1] + np.diff(edges) * inside, [0, np.pi])

    def solve(self, numtaps: int, *, enough: float = 0.0, too_much: float = 1.0) -> Solution:
        """Stop early at a spectrum whose share is `enough`, or at a bound that is `too_much`."""
        corridor, enough = self.corridor, max(enough, self.corridor.least_share)
        # Fixed walls can make a poor reference's share negative, and the exchange then stalls
        # at 0. So they too close on the target, for as long as the share is below `taper`.
        taper = corridor.estimated_share(numtaps) / 3
        omega = distinct(np.append(self._landmarks, np.linspace(0, np.pi, 6 * numtaps)))
        omega = leja_points(omega, corridor.walls(omega, numtaps).width(taper), numtaps + 1)
        side = (-1.0) ** np.arange(numtaps + 1)
        best, least_excess, bound, last_share, idle = None, 1.0, 0.0, 0.0, 0
        for _ in range(_ROUNDS):
            reference, walls = Reference(omega), corridor.walls(omega, numtaps)
            if reference.share(walls.tapered(taper), side) < 0:
                side = -side
            share = reference.share(walls, side)
            if (bound := max(bound, share)) > too_much:
                return Solution(bound, None)
            closing = taper if share < taper else None
            walls = walls.tapered(closing)
            share = max(reference.share(walls, side), 1e-20)
            r, spectrum = self._touching(
                reference, omega, walls.at(side, share), walls.width(share)
            )

            turns, _ = turning_points(r)
            turns = np.append(turns, self._turns(omega, spectrum, closing, share))
            turns = distinct(np.append(turns, self._landmarks))
            walls, values = corridor.walls(turns, numtaps), spectrum_at(r, turns)
            excess = self._excess(walls, values, max(bound, enough), share).max()
            searching = closing and share > _NOISE
            moving = (
                searching or abs(share - last_share) > 1e-6 * share or excess < least_excess / 2
            )
            idle, last_share = 0 if moving else idle + 1, share
            if excess < least_excess:
                best, least_excess = np.append(r[0] - min(values.min(), 0.0), r[1:]), excess
            if excess <= _TOLERANCE or idle > _PATIENCE:
                break

            height = walls.tapered(closing).height(spectrum(turns), share)
            if closing and np.abs(height).max() < 3:
                taper = share / 3
            if not closing:
                # Points that chased rounding error would keep the others from settling.
                height[self._excess(walls, values, share, share) < _TOLERANCE / 4] = 0
            omega, side = exchanged(omega, side, turns, height)
        return Solution(bound, best)

    def _touching(
        self, reference: Reference, omega: Array, wanted: Array, width: Array
    ) -> tuple[Array, Spectrum]:
        """The lags of the spectrum that has the `wanted` values, and a way to evaluate it."""
        # One point is redundant. The share's rounding error lands there, so choose it well.
        spare = int(
            np.argmax(np.abs(reference.weights) * np.minimum(width, self.corridor.headroom))
        )
        reference = reference.without(spare)
        omega, wanted, width = np.delete([omega, wanted, width], spare, axis=1)
        r = reference.lags(wanted)
        error = wanted - spectrum_at(r, omega)
        if np.any(np.abs(error) > _NOISE + _TOLERANCE * width):
            # The lags' error is the same everywhere, so a deep stopband needs a second pass.
            # That magnifies the residual's own error in the transitions, hence the extra digits.
            precise = spectrum_at(r.astype(np.longdouble), omega.astype(np.longdouble))
            r += reference.lags((wanted - precise).astype(float))
            error = wanted - spectrum_at(r, omega)
        # While the limits are lost in the lags' rounding error, only the slow way sees them.
        faithful = np.all(np.abs(error) < 0.02 * width)
        return r, partial(spectrum_at, r) if faithful else partial(reference.through, wanted)

    def _turns(
        self,
        reference: Array,
        spectrum: Spectrum,
        closing: float | None,
        share: float,
    ) -> Array:
        """Where the spectrum is nearest to walls that may slope. The reference shows the lobes."""
        count = len(reference)
        coarse = np.concatenate([reference, self._landmarks, np.linspace(0, np.pi, count // 2)])
        steps = np.arange(4 * len(coarse)) / 4
        omega = distinct(np.interp(steps, np.arange(len(coarse)), np.sort(coarse)))
        walls = self.corridor.walls(omega, count - 1).tapered(closing)
        return peaks_and_dips(omega, walls.height(spectrum(omega), share))

    def _excess(self, walls: Walls, values: Array, share: float, reached: float) -> Array:
        """How far `values` cross the walls, as a fraction of the room that they have."""
        width, top = walls.width(share), walls.at(1, share)
        bottom = np.minimum(walls.at(-1, share), walls.at(-1, reached))  # A floor rises with it.
        # A transition is wide, but it shares its ceiling with a band. A negative dip in it is
        # mended by lifting the whole spectrum, for which the tightest band pays.
        over = (values - top - _NOISE) / np.minimum(width, 1 - top + 2 * self.corridor.headroom)
        under = (bottom - values - _NOISE) / np.minimum(width, np.abs(bottom) + width.min())
        return np.asarray(np.maximum(over, under))
