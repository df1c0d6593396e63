"""Eigenvalues and eigenvectors against dense matrices, 150-digit arithmetic and the paper."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lessons_lib import delay
from lessons_lib.delay import textbook

# These tests go round the circle many times on purpose.
pytestmark = pytest.mark.filterwarnings("ignore:omega is in radians")

BESIDE_MULTIPLES = [
    turns * np.pi + step
    for turns in (0, 1, -2, 1001, 10**9)
    for step in (0.0, 1e-15, -1e-12, 1e-9, -1e-6, 1e-4, 1e-2)
]


def dense_eigenvalues(n, omega):
    return np.linalg.eigvalsh(delay.matrix(n, omega))[..., [0, 1, -2, -1]]


def precise_eigenvalues(n, omega):
    """Use complex exponentials and the uncentred index, so as to share no formula."""
    with mpmath.workdps(250):
        z = mpmath.expj(2 * mpmath.mpf(omega))
        s0 = (z**n - 1) / (z - 1)
        s1 = (n * z**n - z * s0) / (z - 1)
        s2 = (n**2 * z**n - z * (2 * s1 + s0)) / (z - 1)
        plain, waves = [n, n * (n - 1) // 2, n * (n - 1) * (2 * n - 1) // 6], [s0, s1, s2]
        gram = mpmath.matrix(4)
        for j, k in np.ndindex(2, 2):
            gram[j, k] = gram[j + 2, k + 2] = plain[j + k]
            gram[j + 2, k], gram[j, k + 2] = waves[j + k], waves[j + k].conjugate()
        swap = mpmath.matrix(np.kron(np.eye(2), [[0, 0.25], [0.25, 0]]).tolist())
        # This has the eigenvalues of swap * gram, and a Hermitian solver is far quicker.
        root = mpmath.cholesky(gram)
        return sorted(map(float, mpmath.eighe(root.H * swap * root, eigvals_only=True)))


def test_the_precise_reference_agrees_with_a_dense_matrix():
    assert_allclose(precise_eigenvalues(11, 0.8), dense_eigenvalues(11, 0.8), rtol=1e-12)


@pytest.mark.parametrize("n", [4, 5, 6, 17, 64])
def test_eigenvalues_match_the_dense_matrix(n):
    omega = np.r_[np.linspace(-7, 7, 141), BESIDE_MULTIPLES, np.linspace(1.9, 2.1, 5) / n]
    expected = dense_eigenvalues(n, omega)
    one_by_one = [delay.eigenvalues(n, w) for w in omega]
    for found in (delay.eigenvalues(n, omega), one_by_one):
        assert np.max(np.abs(found - expected) / expected[:, 3:]) < 1e-13
    assert_allclose(np.linalg.eigvalsh(delay.reduced_matrix(n, omega)), expected, atol=1e-13 * n**2)


@pytest.mark.slow
@pytest.mark.parametrize("n", [4, 7, 2000, 10**9, 10**18])
def test_each_eigenvalue_has_a_small_relative_error(n):
    widths = np.array([1e-6, 0.01, 0.5, 1.99, 2.01, 3.0, 4.5]) / n
    omega = np.r_[BESIDE_MULTIPLES[1::3], np.pi, widths, np.pi - widths, 0.3, np.pi / 2, 1e22]
    expected = [precise_eigenvalues(n, w) for w in omega]
    assert_allclose(delay.eigenvalues(n, omega), expected, rtol=1e-11)
    assert_allclose([delay.eigenvalues(n, w) for w in omega], expected, rtol=1e-11)


@pytest.mark.parametrize("n", [4, 100, 10**9])
def test_the_outer_eigenvalues_survive_underflow(n):
    omega = np.logspace(-300, -12, 600) / n  # near 1e-79 / n, squares of entries are subnormal
    at_zero = np.tile(delay.eigenvalues_at_zero(n), (omega.size, 1))
    for found in (delay.eigenvalues(n, omega), np.array([delay.eigenvalues(n, w) for w in omega])):
        assert_allclose(found[:, [0, 3]], at_zero, rtol=1e-13)


def test_the_papers_examples():
    found = delay.eigenvalues(50, 0.1 * np.pi)
    assert found[:2].round(1).tolist() == [-51.7, -45.8]
    assert found[2:].round().tolist() == [624, 699]
    # The paper drops the fractions here: the larger value is 45,488.98.
    assert np.floor(delay.eigenvalues(410, 0.1 * np.pi)[2:]).tolist() == [44_870, 45_488]


def test_shapes_follow_omega():
    assert delay.eigenvalues(9, 1).shape == delay.eigenvalues(9, np.array(0.01)).shape == (4,)
    assert delay.eigenvalues(np.int32(10**9), np.ones((2, 3))).shape == (2, 3, 4)
    assert delay.eigenvectors(9, np.ones((2, 3))).shape == (2, 3, 9, 4)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(4, 60), st.floats(-10, 10) | st.sampled_from(BESIDE_MULTIPLES))
def test_eigenvectors_are_orthonormal_and_rebuild_the_matrix(n, omega):
    values, vectors = delay.eigenvalues(n, omega), delay.eigenvectors(n, omega)
    assert_allclose(vectors.T @ vectors, np.eye(4), atol=1e-13)
    assert_allclose((vectors * values) @ vectors.T, delay.matrix(n, omega), atol=1e-13 * values[3])
    assert np.array_equal(vectors.max(axis=0), np.abs(vectors).max(axis=0))


def test_eigenvectors_of_a_matrix_too_large_to_form():
    n, omega = 200_001, 2.0
    values, vectors = delay.eigenvalues(n, omega), delay.eigenvectors(n, omega)
    residual = delay.DelayOperator(n, omega) @ vectors - vectors * values
    assert np.linalg.norm(residual) < 1e-12 * values[3]


@pytest.mark.parametrize("function", [delay.eigenvalues, delay.eigenvectors, delay.reduced_matrix])
def test_bad_input_is_named(function):
    with pytest.raises(ValueError, match=r"at least 4.*eigh"):
        function(3, 1.0)
    with pytest.raises(ValueError, match="n must be an integer"):
        function(1e9, 1.0)
    with pytest.raises(ValueError, match="omega must be finite"):
        function(8, float("inf"))


@pytest.mark.parametrize("omega", [0.0, 1e-3, 1.0, np.pi])
def test_the_textbook_version_agrees(omega):
    values, vectors = textbook.eigenpairs(21, omega)
    assert_allclose(values, delay.eigenvalues(21, omega), atol=1e-12)
    overlaps = np.sum(vectors * delay.eigenvectors(21, omega), axis=0)
    assert_allclose(np.abs(overlaps[[0, 3]]), 1, rtol=1e-12)
