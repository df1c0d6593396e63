"""Steepest descent on a complex array."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lessons_lib._checks import Array, finite_array, warn, whole_number
from lessons_lib.wirtinger._derivatives import (
    EPS,
    Function,
    check_gradient,
    gradient_value,
    norm,
    real_value,
)

_UNDERFLOW = float(np.finfo(float).tiny)


@dataclass(frozen=True, eq=False)
class Descent:
    """The result of `descend`: the last point `z`, all the `values`, and whether it `converged`."""

    z: Array
    values: Array
    converged: bool


def _confirm_slope(f: Function, gradient: Function, z: Array, slope: Array) -> None:
    """No step goes down. That is the rounding floor, unless the gradient is false."""
    line = slope / norm(slope) * (norm(z) or 1)
    check = check_gradient(
        lambda t: f(z + t * line),
        lambda t: np.sum(line.conj() * gradient_value(gradient, np.asarray(z + t * line))),
        0,
    )
    if check.verdict.startswith("wrong"):
        raise ValueError("f does not fall as its gradient says it should: try check_gradient")


def descend(
    f: Function, gradient: Function, z: ArrayLike, *, tol: float = 1e-10, iterations: int = 10_000
) -> Descent:
    r"""Find a local minimum of a real function of a complex array, by steepest descent.

    Parameters
    ----------
    f, gradient : callable
        A smooth real function, which may be infinite where it is not defined, and
        :math:`\partial f / \partial \bar z`.
    z : array_like
        The starting point.
    tol : float, optional
        Stop when the gradient is this fraction of its first size and the steps are this
        fraction of the distance from the start, or when rounding hides any fall.
    iterations : int, optional
        The most steps. Running out of them gives a `RuntimeWarning`.

    Returns
    -------
    Descent
        Its `values` fall at every step. A start at any stationary point stays there.

    Notes
    -----
    A step is :math:`z \leftarrow z - \mu\, \partial f / \partial \bar z`. The first trial for
    :math:`\mu` is the reciprocal of the curvature along the last step (Barzilai and Borwein's
    rule), and it is halved until `f` falls enough. See :doc:`/book/low_rank/wirtinger`.

    Examples
    --------
    >>> result = descend(lambda z: abs(z - 2 - 1j) ** 2, lambda z: z - 2 - 1j, 0)
    >>> print(result.z.round(8), result.converged)
    (2+1j) True
    """
    point = start = finite_array(z, "z").astype(complex)
    limit = whole_number(iterations, "iterations")
    if not 0 <= finite_array(tol, "tol", ndim=0, real=True) < 1:
        raise ValueError(f"tol must be from 0 to below 1, not {tol!r}")
    values = [float(finite_array(real_value(f, point), "f at the start"))]
    slope = gradient_value(gradient, point)
    goal, length = tol * norm(slope), norm(point) or 1.0
    taken = 0.0
    while (steepness := norm(slope)) > _UNDERFLOW:
        # After a steep start, a gradient can be small by comparison and still far from zero.
        if steepness <= goal and max(taken, length) <= tol * norm(point - start):
            break
        if len(values) > limit:
            message = f"descend did not converge in {limit} iterations"
            warn(message, RuntimeWarning)
            return Descent(point, np.array(values), converged=False)
        downhill = -slope / steepness
        # A step shorter than this changes neither f nor z by more than rounding does.
        shortest = EPS * max(abs(values[-1]) / steepness, np.abs(point).min()) / 4
        length = max(length, 1000 * shortest)
        while length > shortest:
            trial = np.asarray(point + length * downhill)
            with np.errstate(all="ignore"):  # a trial may land where f overflows
                value = real_value(f, trial)
            if value < values[-1] - 2e-4 * length * steepness:
                break
            length /= 2
        else:
            _confirm_slope(f, gradient, point, slope)
            break
        if value == -np.inf or norm(trial) > 1e300:
            raise ValueError("f falls without limit, so it has no minimum")
        point, slope, taken = trial, gradient_value(gradient, trial), length
        values.append(value)
        bend = steepness + float(np.vdot(downhill, slope).real)
        length = min(length * (norm(slope) / bend if bend > 0 else 2), 1e301)
    return Descent(point, np.array(values), converged=True)
