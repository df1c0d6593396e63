"""Theorems 1 and 2 of the paper, symbolically and against dense matrices."""

from functools import cache

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from lessons_lib import delay

# These tests go round the circle many times on purpose.
pytestmark = pytest.mark.filterwarnings("ignore:omega is in radians")

c = sp.Symbol("c")  # cos(omega)
NOTCH = [1, -4 * c, 4 * c**2 + 2, -4 * c, 1]


@cache
def symbolic_congruence(n):
    """Recover the library's entries exactly: they are cubics in c, in multiples of 1/4."""
    nodes = np.linspace(-1, 1, 9)
    samples = [delay.congruence(n, np.arccos(node)).ravel() for node in nodes]
    quarters = 4 * np.polyfit(nodes, samples, 3)
    assert_allclose(quarters, quarters.round(), atol=1e-12)
    return sp.Matrix(n, n, [sp.Poly(q, c).as_expr() / 4 for q in quarters.round().astype(int).T])


@pytest.mark.parametrize("n", [4, 5, pytest.param(7, marks=pytest.mark.slow)])
def test_theorem_2_symbolically(n):
    P = sp.Matrix(n, n, lambda m, k: sp.Rational(m + k, 2) * sp.chebyshevt(abs(m - k), c))
    A, sine4 = symbolic_congruence(n), (1 - c**2) ** 2
    assert (A * P * A.T - sp.diag(1, -1, sine4, -sine4, *[0] * (n - 4))).expand().is_zero_matrix
    assert sp.expand(A.det(method="berkowitz")) == -1


def test_conditions_6_and_7_for_every_size():
    """Row m of P times the last row of A, with m and N as symbols; m = N is condition (7)."""
    m, size, omega = sp.symbols("m N omega")
    taps = symbolic_congruence(5)[4, :].subs(c, sp.cos(omega))
    columns = [size - 4 + j for j in range(5)]
    entries = [(m + k) / 2 * sp.cos((m - k) * omega) for k in columns]
    assert sp.expand(taps.dot(entries).rewrite(sp.exp)) == 0
    assert list(symbolic_congruence(5)[4, :]) == NOTCH


@pytest.mark.parametrize("omega", [0.0, 0.3, np.pi / 2, np.pi, -8.0])
def test_theorem_2_numerically(omega):
    A = delay.congruence(40, omega)
    assert_allclose(A @ delay.matrix(40, omega) @ A.T, delay.diagonal_form(40, omega), atol=1e-10)


@pytest.mark.parametrize("n", [4, 5, 30])
@pytest.mark.parametrize("omega", [0.0, 0.2, 2.0, np.pi, -3 * np.pi, 1001 * np.pi])
def test_inertia_counts_the_dense_eigenvalues(n, omega):
    values = np.linalg.eigvalsh(delay.matrix(n, omega))
    counts = (values > 1e-9).sum(), (values < -1e-9).sum(), (np.abs(values) <= 1e-9).sum()
    assert delay.inertia(n, omega) == delay.Inertia(*counts)


@pytest.mark.parametrize("omega", [1e-30, np.pi - 1e-13, 1e22])
def test_inertia_and_signs_hold_below_a_dense_solvers_rounding(omega):
    assert delay.inertia(9, omega) == delay.Inertia(2, 2, 5)
    assert np.sign(delay.eigenvalues(9, omega)).tolist() == [-1, -1, 1, 1]


def test_every_rounded_multiple_of_pi_has_distance_zero():
    assert not delay.distance(np.arange(-5000, 5000) * np.pi).any()


@pytest.mark.parametrize("n", [4, 11, 100])
@pytest.mark.parametrize("turns", [0, 1, -4])
def test_closed_form_at_multiples_of_pi(n, turns):
    values = np.linalg.eigvalsh(delay.matrix(n, turns * np.pi))
    assert_allclose(delay.eigenvalues_at_zero(n), values[[0, -1]], rtol=1e-12)


@pytest.mark.parametrize("function", [delay.congruence, delay.diagonal_form, delay.inertia])
def test_bad_input_is_named(function):
    with pytest.raises(ValueError, match="at least 4"):
        function(3, 1.0)
    with pytest.raises(ValueError, match="single frequency"):
        function(5, [1.0, 2.0])


@pytest.mark.parametrize("function", [delay.congruence, delay.diagonal_form])
def test_a_result_too_large_for_memory_is_refused(function):
    with pytest.raises(MemoryError, match="GB"):
        function(10**8, 1.0)
