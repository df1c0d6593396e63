"""Table 1, the sums of minors and the limit polynomial."""

from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from lessons_lib import delay

GAPS = n1, n2, n3, n4 = sp.symbols("n1:5")
minor_table = cache(delay.minor_table)


def entry(order, key):
    return sp.Poly(minor_table(order)[key], GAPS).as_expr()


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_table_1_is_the_symbolic_determinant(order):
    """With z_j = exp(i n_j omega), each cosine is a Laurent polynomial."""
    ring, *symbols = sp.ring("n1:5,z2:5", sp.QQ)
    gaps, z = symbols[:4], symbols[4:]

    def power(exponents):
        return ring.from_dict({(0, 0, 0, 0, *exponents): 1})

    def cosine(key, shift):
        return (power(np.add(shift, key).tolist()) + power(np.subtract(shift, key).tolist())) / 2

    def element(row, column):
        key = [(row > j) - (column > j) for j in range(len(z))]
        return (sum(gaps[: row + 1]) + sum(gaps[: column + 1])) / 2 * cosine(key, 1)

    rows = [[element(row, column) for column in range(order)] for row in range(order)]
    minor = sp.polys.matrices.DomainMatrix(rows, (order, order), ring.to_domain())
    expansion = sum(
        ring.from_dict({(*e, 0, 0, 0): sp.Rational(c) for e, c in terms.items()})
        * cosine(key, order)
        for key, terms in minor_table(order).items()
    )
    assert (-1) ** order * minor.charpoly()[-1] == expansion


@pytest.mark.parametrize(
    ("order", "key", "expected"),
    [
        (2, (2, 0, 0), -((2 * n1 + n2) ** 2) / 8),
        (4, (0, 2, 0), -n2 * n4 * (n2 + n3) * (n3 + n4) / 64),
        (4, (2, 2, 2), -n2 * n4 * (n2 + n3) * (n3 + n4) / 64),
        (4, (0, 0, 2), -n3 * (n2 + n3) * (n3 + n4) * (n2 + n3 + n4) / 64),
    ],
)
def test_the_entries_that_the_paper_misprints(order, key, expected):
    assert sp.expand(entry(order, key) - expected) == 0


@pytest.mark.parametrize("omega", [0.0, 0.4, 2.0])
def test_minor_sums_add_up_the_principal_minors(omega):
    P = delay.matrix(8, omega)
    expected = [
        sum(np.linalg.det(P[np.ix_(rows, rows)]) for rows in combinations(range(8), order))
        for order in range(1, 5)
    ]
    assert_allclose(delay.minor_sums(8, omega), expected, rtol=1e-11, atol=1e-9)


@pytest.mark.parametrize(
    ("order", "printed"),
    [
        (1, "1/2 -1/2 0"),
        (2, "5/96 -5/24 19/96 -1/24 0"),
        (3, "-1/384 1/128 -1/384 -1/128 1/192 0 0"),
        (4, "1/36864 -1/7680 7/92160 1/3072 -11/36864 -1/5120 1/5120 0 0"),
    ],
)
def test_main_terms_are_the_papers_and_match_the_mean_over_frequency(order, printed):
    coefficients = delay.main_term(order)
    assert coefficients == [Fraction(word) for word in printed.split()]
    mean = delay.minor_sums(23, np.arange(100) * np.pi / 100)[:, order - 1].mean()
    if order == 4:  # the cosine of entry [2, 0, -2] stands still where n2 = n4
        gaps = np.diff(list(combinations(range(23), 4))).T
        mean -= np.sum((gaps[0] == gaps[2]) * (gaps[1] * gaps.sum(axis=0)) ** 2) / 128
    assert_allclose(mean, float(np.polyval(coefficients, 23)), rtol=1e-12)


def test_the_limit_polynomial_has_two_double_roots():
    roots = sp.roots(sp.Poly(delay.limit_polynomial(), sp.Symbol("y")))
    assert roots == {(1 + sign * 2 / sp.sqrt(3)) / 8: 2 for sign in (1, -1)}
    limits = np.repeat(sorted(map(float, roots)), 2)
    assert_allclose(delay.asymptotic_eigenvalues(10), 100 * limits, rtol=1e-14)


@pytest.mark.parametrize("function", [delay.minor_table, delay.main_term])
def test_only_orders_1_to_4_exist(function):
    with pytest.raises(ValueError, match="order must be an integer from 1 to 4"):
        function(5)
