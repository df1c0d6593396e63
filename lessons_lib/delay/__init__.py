"""The group-delay matrix of an FIR filter: its quadratic form, inertia and eigenvalues.

The inequalities behind the large-N theory are in :mod:`lessons_lib.delay.lemmas`.
"""

from lessons_lib.delay import lemmas
from lessons_lib.delay._angles import distance
from lessons_lib.delay._bounds import asymptotic_eigenvalues, linear_bound, rouche_bound
from lessons_lib.delay._form import DelayOperator, Factors, factors, group_delay, matrix
from lessons_lib.delay._inertia import (
    Inertia,
    congruence,
    diagonal_form,
    eigenvalues_at_zero,
    inertia,
)
from lessons_lib.delay._minors import limit_polynomial, main_term, minor_sums, minor_table
from lessons_lib.delay._spectrum import eigenvalues, eigenvectors, reduced_matrix

__all__ = [
    "DelayOperator",
    "Factors",
    "Inertia",
    "asymptotic_eigenvalues",
    "congruence",
    "diagonal_form",
    "distance",
    "eigenvalues",
    "eigenvalues_at_zero",
    "eigenvectors",
    "factors",
    "group_delay",
    "inertia",
    "lemmas",
    "limit_polynomial",
    "linear_bound",
    "main_term",
    "matrix",
    "minor_sums",
    "minor_table",
    "reduced_matrix",
    "rouche_bound",
]
