"""From taps to a squared magnitude, and back again by spectral factorisation.

The squared magnitude of a real filter is a Chebyshev series in the cosine of the frequency. Its
coefficients are the autocorrelation, and each of its roots gives one zero of the filter. Short
versions of the algorithms, for reading, are in ``lessons_lib.spectral.textbook``.
"""

from lessons_lib.spectral._autocorrelation import autocorrelation, from_chebyshev, to_chebyshev
from lessons_lib.spectral._by_roots import factor
from lessons_lib.spectral._daubechies import daubechies
from lessons_lib.spectral._factorisation import Factorisation
from lessons_lib.spectral._generated import (
    generated_matrix,
    generated_vector,
    phasor_outer,
    shift_matrix,
)
from lessons_lib.spectral._minimum_phase import minimum_phase
from lessons_lib.spectral._sections import (
    first_order_zero,
    gamma_to_rho,
    rho_to_gamma,
    second_order_zero,
    section,
)
from lessons_lib.spectral._zeros import from_gammas

__all__ = [
    "Factorisation",
    "autocorrelation",
    "daubechies",
    "factor",
    "first_order_zero",
    "from_chebyshev",
    "from_gammas",
    "gamma_to_rho",
    "generated_matrix",
    "generated_vector",
    "minimum_phase",
    "phasor_outer",
    "rho_to_gamma",
    "second_order_zero",
    "section",
    "shift_matrix",
    "to_chebyshev",
]
