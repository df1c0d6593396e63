"""Drawings that no chapter shows, and that downloaded notebooks of release 0.1 still call."""

import numpy as np
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.signal import firwin

from lessons_lib.figures import generated, low_delay


def test_a_corrected_echo_leaves_the_click_and_one_late_echo():
    generated.chasing_an_echo(fig := Figure(), n=24, delay=4, a=0.8, terms=3)
    expected = np.zeros(24)
    expected[[0, 12]] = 1, 0.8**3
    assert_allclose(fig.axes[1].lines[-1].get_ydata(), expected, atol=1e-15)


def test_a_linear_phase_filter_misses_its_target_by_a_constant():
    design = 8.5, firwin(21, 0.4)
    low_delay.on_target(fig := Figure(), design, bands=[0, 0.3, 0.5, 1], ripple=0.05)
    assert_allclose(fig.axes[1].lines[0].get_ydata(), 10)
    assert fig.axes[1].texts[0].get_text() == "largest error 1.50"
