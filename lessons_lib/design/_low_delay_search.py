"""A local search for the least delay: SLSQP on a grid that grows where the response bulges."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, optimize

from lessons_lib._checks import Array
from lessons_lib.design._response import peaks_and_dips, response
from lessons_lib.design._specification import Specification

# The search aims this fraction of a ripple inside each limit, to leave room between grid points.
_MARGIN = 0.002
_GRID_DENSITY = 4
_ROUNDS = 20
DELAY_TOLERANCE = 1e-3  # In samples.
_DELAY_PER_RADIAN = 20  # An offset of the phase counts as this much error in the delay.
FINE_RIPPLE = 1e-4  # Below this fraction of its gain, a passband needs extra care.


@dataclass(frozen=True, eq=False)
class Candidate:
    """Taps, their worst passband `cost`, and their `excess` over the limits, in ripples."""

    taps: Array
    cost: float
    excess: float
    converged: bool


def passband_delay(taps: Array, specification: Specification) -> tuple[Array, Array]:
    """The passband edges and the turning points of the delay between them, and the delay there."""

    def delay_at(omega: Array) -> Array:
        ramp = np.arange(len(taps)) * taps
        return np.asarray((response(ramp, omega) / response(taps, omega)).real)

    pieces = []
    for low, high in specification.edges[specification.passbands]:
        omega, step = np.linspace(low, high, 64 + int(32 * len(taps) * (high - low)), retstep=True)
        turns = peaks_and_dips(np.arange(len(omega)), delay_at(omega))
        pieces += [np.array([low, high]), low + step * turns]
    turning_points = np.concatenate(pieces)
    return turning_points, delay_at(turning_points)


def cost_of(delays: Array, target: float | None) -> Array:
    """What is minimised at each frequency: the delay, or its distance from the target."""
    return delays if target is None else np.abs(delays - target)


def anchors(specification: Specification, target: float | None) -> Array:
    """A frequency in each passband at which the phase must be that of the `target` delay.

    The group delay is only the slope of the phase, so alone it would let a band be inverted.
    """
    if target is None:
        return np.zeros(0)
    low, high = specification.edges[specification.passbands].T
    return np.where(low == 0, 0.0, np.where(high == np.pi, np.pi, (low + high) / 2))


def phase_error(taps: Array, omega: Array, target: float) -> Array:
    """The angle between the response and that of a pure delay, at each frequency."""
    return np.asarray(np.abs(np.angle(response(taps, omega) * np.exp(1j * target * omega))))


def offset_cost(taps: Array, specification: Specification, target: float | None) -> float:
    """The largest offset of the phase that could be avoided, as an error in the delay."""
    omega, delay = anchors(specification, target), target or 0.0
    # Real taps have a real response at pi, and a fractional delay has not.
    forced = np.where(omega == np.pi, np.pi * abs(delay - round(delay)), 0)
    return _DELAY_PER_RADIAN * float(np.max(phase_error(taps, omega, delay) - forced, initial=0))


def ripple_of(specification: Specification, omega: Array, band: Array) -> Array:
    """The ripple at each frequency. A transition has that of the edge that sets the ceiling."""
    ripples = specification.ripples
    loudest = ripples.flat[specification.upper.argmax()]
    return np.where(band < 0, loudest, specification.along(ripples, omega, band))


def excess_of(taps: Array, specification: Specification) -> tuple[Array, Array, Array]:
    """The extremes of the magnitude, their bands, and their excess over the limits in ripples."""
    omega, band = specification.extremes(taps)
    lower, upper = specification.limits(omega, band)
    gain = np.abs(response(taps, omega))
    beyond = np.maximum(gain - upper, np.where(lower > 0, lower - gain, -np.inf))
    return omega, band, beyond / ripple_of(specification, omega, band)


def assess(taps: Array, specification: Specification, target: float | None) -> Candidate:
    """Measure `taps` as they stand."""
    cost = cost_of(passband_delay(taps, specification)[1], target).max()
    if target is not None:
        cost = max(cost, offset_cost(taps, specification, target))
    return Candidate(taps, float(cost), float(excess_of(taps, specification)[2].max()), False)


def search(
    start: Array, specification: Specification, target: float | None, *, steps: int = 150
) -> Candidate:
    """Descend from `start`, which need not meet the specification, to a local optimum.

    Each grid gets at most `steps` steps. If the limits are out of reach, the excess is infinite.
    """
    omega, band = specification.grid(len(start), _GRID_DENSITY)
    basis = _balanced_basis(len(start), omega, specification.limits(omega, band)[1])
    taps = start
    for _ in range(_ROUNDS):
        problem = _GridProblem(specification, omega, band, basis, target)
        taps, bound, solved = problem.solve(taps, steps)
        if not problem.is_nearly_met_by(taps):
            return Candidate(start, np.inf, np.inf, False)
        peaks, peak_band, excess = excess_of(taps, specification)
        turns, delays = passband_delay(taps, specification)
        cost = cost_of(delays, target)
        late = cost > bound + DELAY_TOLERANCE
        converged = solved and excess.max() <= 0 and not late.any()
        # More points will not help a solver that has stalled with the limits as good as met.
        if converged or (not solved and excess.max() <= _MARGIN and not late.any()):
            break
        bulging = excess > -_MARGIN / 2
        added = np.concatenate([peaks[bulging], turns[late]])
        added_band = np.concatenate([peak_band[bulging], specification.band_of(turns[late])])
        # Band edges are on the grid already, and a repeated constraint makes SLSQP stall.
        new = ~np.isin(added, omega)
        omega, band = np.append(omega, added[new]), np.append(band, added_band[new])
    return replace(assess(taps, specification, target), converged=bool(converged))


def _balanced_basis(numtaps: int, omega: Array, upper: Array) -> Array:
    """Columns whose responses, measured against the upper limit, are orthonormal on the grid."""
    # SLSQP starts from a unit Hessian. In the taps themselves the stopbands are 1 / ripple^2
    # times stiffer than the passbands, and learning that takes it hundreds of steps.
    rows = np.exp(-1j * np.outer(omega, np.arange(numtaps))) / upper[:, None]
    triangle = np.linalg.qr(np.vstack([rows.real, rows.imag]) / np.sqrt(len(omega)), mode="r")
    return np.asarray(linalg.solve_triangular(triangle, np.eye(numtaps)))


def _apply(rows: Array, x: Array) -> Array:
    # With ``@``, NumPy's BLAS threads would compete with SciPy's at every step of SLSQP.
    return np.asarray(np.einsum("ij,j->i", rows, x))


class _GridProblem:
    """Minimise a bound on the cost at given frequencies. The unknowns are (coordinates, bound)."""

    def __init__(
        self,
        specification: Specification,
        omega: Array,
        band: Array,
        basis: Array,
        target: float | None,
    ) -> None:
        n = np.arange(len(basis))
        waves = np.exp(-1j * np.outer(omega, n))
        self.lower, self.upper = specification.limits(omega, band)
        self.ripple = ripple_of(specification, omega, band)
        self.passband = self.lower > 0
        # SLSQP has one tolerance for all constraints, and stalls if that asks for twelve digits.
        leniency = np.minimum(1, self.ripple / (FINE_RIPPLE * self.upper))
        self.weight = np.concatenate([leniency, leniency[self.passband]])
        self.basis = basis
        self.response = waves @ basis
        self.ramp_response = (waves[self.passband] * (n - (target or 0.0))) @ basis
        # At 0 and pi the phase is a sign, which no small step can change.
        inner = np.setdiff1d(anchors(specification, target), [0, np.pi])
        self.anchor_response = np.exp(-1j * np.outer(inner, n - (target or 0.0))) @ basis
        self.signs = (1.0,) if target is None else (1.0, -1.0)
        # A target may be many samples away, and a full step towards it lands far past the limits.
        self.pull = 1.0 if target is None else 0.1

    def room(self, H: Array) -> Array:
        """How far the magnitude is inside each upper and lower limit, in ripples."""
        below = (self.upper - np.abs(H)) / self.ripple
        above = (np.abs(H) - self.lower) / self.ripple
        return np.asarray(np.concatenate([below, above[self.passband]]) - _MARGIN)

    def is_nearly_met_by(self, taps: Array) -> bool:
        if not np.isfinite(taps).all():
            return False
        return bool(self.room(_apply(self.response, self.coordinates(taps))).min() > -0.5)

    def coordinates(self, taps: Array) -> Array:
        return np.asarray(linalg.solve_triangular(self.basis, taps))

    def slacks(self, x: Array) -> Array:
        H = _apply(self.response, x[:-1])
        delay = (_apply(self.ramp_response, x[:-1]) / H[self.passband]).real
        offset = _DELAY_PER_RADIAN * np.angle(_apply(self.anchor_response, x[:-1]))
        delay = np.append(delay, offset)
        room = self.weight * self.room(H)
        return np.concatenate([room, *(x[-1] - sign * delay for sign in self.signs)])

    def jacobian(self, x: Array) -> Array:
        H = _apply(self.response, x[:-1])
        gain = (self.response * (np.exp(-1j * np.angle(H)) / self.ripple)[:, None]).real
        passed = H[self.passband, None]
        ratio = _apply(self.ramp_response, x[:-1])[:, None] / passed
        delay = ((self.ramp_response - ratio * self.response[self.passband]) / passed).real
        turn = (self.anchor_response / _apply(self.anchor_response, x[:-1])[:, None]).imag
        delay = np.vstack([delay, _DELAY_PER_RADIAN * turn])
        room = self.weight[:, None] * np.vstack([-gain, gain[self.passband]])
        rows = np.vstack([room, *(-sign * delay for sign in self.signs)])
        return np.column_stack([rows, np.arange(len(rows)) >= len(room)])

    def solve(self, taps: Array, steps: int) -> tuple[Array, float, bool]:
        """Return the new taps, the bound on their cost, and whether SLSQP was satisfied."""
        x = np.append(self.coordinates(taps), 0.0)
        x[-1] = -self.slacks(x)[len(self.weight) :].min()
        slope = self.pull * np.eye(len(x))[-1]
        result = optimize.minimize(
            lambda x: self.pull * x[-1],
            x,
            jac=lambda _: slope.copy(),
            method="SLSQP",
            constraints={"type": "ineq", "fun": self.slacks, "jac": self.jacobian},
            options={"maxiter": steps, "ftol": 1e-5},
        )
        return self.basis @ result.x[:-1], float(result.x[-1]), bool(result.success)
