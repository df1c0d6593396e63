"""Low-delay designs, measured with SciPy on a dense grid."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

from lessons_lib import design
from lessons_lib.design import _low_delay, _low_delay_search
from lessons_lib.design._low_delay_starts import constant_delay_guess, reflected_guess
from lessons_lib.design._specification import Specification

LOWPASS = [0, 0.3, 0.4, 1]
THREE_BANDS = [0, 0.2, 0.35, 0.55, 0.7, 1]
TIGHT = [0, 0.28, 0.48, 1], [1, 0], [6e-4, 5e-5]  # 37 taps leave none to spare.
LAYOUTS = {
    "low-pass": (31, LOWPASS, [1, 0], [0.05, 0.02]),
    "high-pass, even length": (30, [0, 0.5, 0.65, 1], [0, 1], [0.005, 0.02]),
    "band-pass": (36, THREE_BANDS, [0, 1, 0], [0.01, 0.03, 0.02]),
    "band-stop": (29, THREE_BANDS, [1, 0, 1], [0.03, 0.02, 0.05]),
    "shelf": (21, [0, 0.3, 0.5, 1], [1, 0.25], [0.02, 0.01]),
    "free ends": (24, [0.1, 0.2, 0.5, 0.7], [1, 0], [0.01, 0.001]),
    "touching stopbands": (31, [0, 0.2, 0.4, 0.6, 0.6, 1], [1, 0, 0], [0.02, 0.01, 0.001]),
    "deep stopband": (33, [0, 0.15, 0.55, 1], [1, 0], [1e-3, 1e-6]),
    "flat passband": (27, [0, 0.1, 0.55, 1], [1, 0], [1e-5, 0.01]),
    "narrow passband": (25, [0, 0.1, 0.3, 0.301, 0.5, 1], [0, 1, 0], [0.01, 0.01, 0.01]),
}


def lowpass(numtaps=31, ripples=(0.035, 0.035), delay=None):
    # A cache here would treat each way of spelling the same arguments as another design.
    return cached_lowpass(numtaps, ripples, delay)


@cache
def cached_lowpass(numtaps, ripples, delay):
    return design.low_delay(numtaps, LOWPASS, [1, 0], ripples, delay=delay)


@cache
def minimum_phase_taps(layout):
    return design.from_magnitude(*((37, *TIGHT) if layout == "tight" else LAYOUTS[layout])).taps


def gain_over(taps, low, high):
    return np.abs(signal.freqz(taps, worN=np.pi * np.linspace(low, high, 20_000))[1])


def passband_delays(taps, bands, gains):
    edges = np.reshape(bands, (-1, 2))[np.array(gains) > 0]
    omega = np.pi * np.concatenate([np.linspace(*band, 10_000) for band in edges])
    return signal.group_delay((taps, 1), omega)[1]


def assert_meets_and_reports(result, bands, gains, ripples):
    edges = np.reshape(bands, (-1, 2))
    reached = [
        np.abs(gain_over(result.taps, *band) - gain).max()
        for band, gain in zip(edges, gains, strict=True)
    ]
    assert np.all(reached <= 1.005 * np.array(ripples))
    assert_allclose(result.ripples, reached, rtol=5e-4)

    gaps = [gap for gap in np.reshape([0, *bands, 1], (-1, 2)) if gap[1] > gap[0]]
    peak = max(gain_over(result.taps, *gap).max() for gap in gaps)
    assert peak <= max(np.add(gains, 1.005 * np.array(ripples)))
    assert result.transition_peak == pytest.approx(peak, rel=1e-5)

    delays = passband_delays(result.taps, bands, gains)
    assert_allclose([result.least_delay, result.delay], [delays.min(), delays.max()], atol=1e-4)


@pytest.mark.parametrize(
    ("numtaps", "ripples", "to_beat"),
    [
        (31, (0.035, 0.035), 5.4),
        pytest.param(51, (0.01, 0.01), 6.15, marks=pytest.mark.slow),
        pytest.param(101, (0.01, 0.001), 8.2, marks=pytest.mark.slow),
    ],
)
def test_reference_designs_beat_their_delays(numtaps, ripples, to_beat):
    result = lowpass(numtaps, ripples)
    assert result.taps.shape == (numtaps,)
    assert_meets_and_reports(result, LOWPASS, [1, 0], ripples)
    assert passband_delays(result.taps, LOWPASS, [1, 0]).max() <= to_beat
    assert result.converged
    assert result.delay_error is None


@pytest.mark.parametrize(
    ("ripples", "delay"), [((0.035, 0.035), 13), ((0.01, 0.01), 20.5), ((0.01, 0.001), 26)]
)
def test_shortest_linear_phase_rivals(ripples, delay):
    def meets(numtaps):
        weight = 1 / np.array(ripples)
        taps = signal.remez(numtaps, LOWPASS, [1, 0], weight=weight, fs=2, grid_density=64)
        reached = np.abs(gain_over(taps, 0, 0.3) - 1).max(), gain_over(taps, 0.4, 1).max()
        return np.all(np.less_equal(reached, ripples))

    shortest = round(2 * delay + 1)
    assert [meets(shortest - k) for k in range(3)] == [True, False, False]


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_least_delay_in_each_layout(layout):
    numtaps, bands, gains, ripples = LAYOUTS[layout]
    result = design.low_delay(numtaps, bands, gains, ripples)
    assert_meets_and_reports(result, bands, gains, ripples)
    assert result.converged
    # Reflecting a zero from outside the circle would lower the delay, so an optimum has none.
    assert np.abs(np.roots(result.taps)).max() < 1 + 1e-3
    rival = minimum_phase_taps(layout)
    assert result.delay < passband_delays(rival, bands, gains).max()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*For a fractional delay")
@pytest.mark.parametrize(
    ("layout", "target"),
    [("low-pass", 10), ("high-pass, even length", 10.5), ("band-pass", 12)],
)
def test_target_delay_in_each_layout(layout, target):
    numtaps, bands, gains, ripples = LAYOUTS[layout]
    result = design.low_delay(numtaps, bands, gains, ripples, delay=target)
    assert_meets_and_reports(result, bands, gains, ripples)
    measured = np.abs(passband_delays(result.taps, bands, gains) - target).max()
    limits = Specification.checked(bands, gains, ripples, 2)
    for other in (target - 2, target + 2):
        start = constant_delay_guess(numtaps, limits, other)
        assert measured < _low_delay_search.search(start, limits, target).cost + 2e-3
    # No shift of the minimum-phase filter, even by a fraction of a sample, is as steady.
    rival = minimum_phase_taps(layout)
    assert measured < np.ptp(passband_delays(rival, bands, gains)) / 2
    assert result.delay_error == pytest.approx(measured, abs=1e-4)


def test_a_zero_is_not_left_outside_the_circle():
    specification = 20, [0.18, 0.2, 0.35, 1], [0, 5], [1e-4, 0.4]
    result = design.low_delay(*specification)
    assert_meets_and_reports(result, *specification[1:])
    assert np.abs(np.roots(result.taps)).max() < 1 + 1e-3
    rival = design.from_magnitude(*specification).taps
    assert result.delay < passband_delays(rival, *specification[1:3]).max()


def least_error_among_reflections(taps, edge, target):
    omega, zeros = np.linspace(0, edge * np.pi, 200), np.roots(taps)
    errors = signal.group_delay((taps, 1), omega)[1][None] - target
    for zero in zeros[(zeros.imag >= 0) & (np.abs(zeros) < 0.99)]:
        section = np.poly([zero, zero.conjugate()] if zero.imag else [zero]).real
        errors = np.vstack(
            [errors, errors + signal.group_delay((section[::-1], section), omega)[1]]
        )
    return np.abs(errors).max(axis=1).min()


@pytest.mark.slow
def test_a_target_with_no_taps_to_spare_beats_every_reflection_of_minimum_phase():
    result = design.low_delay(37, *TIGHT, delay=12)
    assert_meets_and_reports(result, *TIGHT)
    rival = minimum_phase_taps("tight")
    assert result.delay_error < least_error_among_reflections(rival, 0.28, 12)


@pytest.mark.parametrize("target", [6, 9, 12, 15, 18, 24])
def test_the_best_reflection_is_found(target):
    taps = minimum_phase_taps("tight")
    reflected = reflected_guess(taps, Specification.checked(*TIGHT, 2), target)
    error = np.abs(passband_delays(reflected, *TIGHT[:2]) - target).max()
    assert error == pytest.approx(least_error_among_reflections(taps, 0.28, target), abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(("numtaps", "delay"), [(31, 0), (24, 11), (35, 14), (31, None)])
def test_a_low_pass_does_not_invert(numtaps, delay):
    assert lowpass(numtaps, delay=delay).taps.sum() == pytest.approx(1, abs=0.036)


@pytest.mark.parametrize("delay", [11, 12])
def test_a_high_pass_follows_the_delayed_input(delay):
    taps = design.low_delay(27, [0, 0.5, 0.7, 1], [0, 1], 0.02, delay=delay).taps
    tone = np.cos(0.8 * np.pi * np.arange(100))
    assert_allclose(np.convolve(taps, tone)[30:100], tone[30 - delay : 100 - delay], atol=0.1)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("gains", "delay"),
    [
        ([1, 0, 1], 9),
        ([1, 0, 1], 10),
        ([0, 1, 0], 12),
        ([0, 1, 0], 12.5),
        ([1, 0.7, 0, 0, 0.5, 0.5], 11),
    ],
)
def test_every_passband_gives_the_delayed_input(gains, delay):
    result = design.low_delay(35, THREE_BANDS, gains, 0.03, delay=delay)
    angles = []
    for edges, ends in zip(
        np.reshape(THREE_BANDS, (3, 2)), np.reshape(gains, (3, -1)), strict=True
    ):
        if ends[0]:
            omega, wanted = np.pi * np.linspace(*edges, 2000), np.linspace(*ends[[0, -1]], 2000)
            response = signal.freqz(result.taps, worN=omega)[1] * np.exp(1j * delay * omega)
            assert np.abs(np.abs(response) - wanted).max() <= 0.03 * 1.005
            assert np.abs(response - wanted).max() < 0.06
            angles.append(np.abs(np.angle(response)).max())
    assert result.phase_error == pytest.approx(max(angles), abs=1e-4)


def test_a_fractional_delay_at_the_nyquist_frequency_is_announced():
    with pytest.warns(RuntimeWarning, match="not the input delayed by 9.5 samples"):
        result = design.low_delay(20, [0, 0.4, 0.7, 1], [0, 1], 0.02, delay=9.5)
    assert result.phase_error == pytest.approx(np.pi / 2)


@pytest.mark.slow
def test_advice_names_the_limit_of_this_function():
    with pytest.raises(ValueError, match=r"Try about \d{3} taps \(the limit is 256\)"):
        design.low_delay(8, [0, 0.3, 0.315, 1], [1, 0], 0.001)


@pytest.mark.slow
def test_the_flattest_passband_is_reached():
    bands, ripples = [0, 0.2, 0.5, 1], [1e-6, 0.01]
    result = design.low_delay(41, bands, [1, 0], ripples)
    assert_meets_and_reports(result, bands, [1, 0], ripples)
    assert result.delay < 2.1


def test_the_linear_phase_delay_is_met_exactly():
    assert lowpass(delay=15).delay_error < 1e-9


@pytest.mark.slow
def test_mirrored_targets_are_equally_hard():
    assert lowpass(delay=23).delay_error == pytest.approx(lowpass(delay=7).delay_error, abs=2e-3)


def test_an_unreachable_target_reports_its_error():
    result = lowpass(delay=0)
    assert_meets_and_reports(result, LOWPASS, [1, 0], [0.035, 0.035])
    assert result.delay_error == pytest.approx(lowpass().delay, abs=2e-3)


def test_two_taps_reach_the_optimum_found_by_exhaustion():
    # For taps (1, b) times a scale, the delay rises with b: take the least b that complies.
    b = np.linspace(0, 1, 100_001)
    at_zero, at_pass, at_stop = (np.abs(1 + b * np.exp(-1j * np.pi * f)) for f in (0, 0.1, 0.9))
    least = b[np.argmax((at_stop / at_pass <= 0.3 / 0.9) & (at_zero / at_pass <= 1.1 / 0.9))]
    result = design.low_delay(2, [0, 0.1, 0.9, 1], [1, 0], [0.1, 0.3])
    assert result.delay == pytest.approx(least / (1 + least), abs=2e-3)


def test_high_pass_mirrors_low_pass():
    result = design.low_delay(31, [0, 0.6, 0.7, 1], [0, 1], 0.035)
    assert result.delay == pytest.approx(lowpass().delay, abs=2e-3)


@pytest.mark.slow
def test_more_taps_buy_less_delay():
    assert np.all(np.diff([lowpass(numtaps).delay for numtaps in (24, 27, 31, 41)]) < -0.1)


@pytest.mark.parametrize(("fs", "scale"), [(48_000, 1e-200), (1e-3, 32_768), (2 * np.pi, 1e200)])
def test_units_do_not_matter(fs, scale):
    result = design.low_delay(31, np.multiply(LOWPASS, fs / 2), [scale, 0], 0.035 * scale, fs=fs)
    assert result.delay == pytest.approx(lowpass().delay, abs=2e-3)
    assert_allclose(result.taps / scale, lowpass().taps, atol=1e-3)
    assert_allclose(result.ripples / scale, 0.035, rtol=0.005)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*For a fractional delay")
@pytest.mark.parametrize("seed", range(10))
def test_random_specifications_are_met(seed):
    rng = np.random.default_rng(seed)
    edge, width = rng.uniform(0.05, 0.65), rng.uniform(0.2, 0.3)
    bands, gains = [0, edge, edge + width, 1], rng.permutation([1, 0])
    ripples, target = 10 ** rng.uniform(-2.3, -1, 2), rng.uniform(0, 23) if seed % 2 else None
    result = design.low_delay(24, bands, gains, ripples, delay=target)
    assert_meets_and_reports(result, bands, gains, ripples)


@pytest.mark.parametrize("delay", [None, 6])
def test_an_infeasible_specification_says_so(delay):
    with pytest.raises(ValueError, match="infeasible with 16 taps"):
        design.low_delay(16, LOWPASS, [1, 0], 0.035, delay=delay)


@pytest.mark.parametrize("delay", [None, 9])
@pytest.mark.parametrize("junk", [0.3, np.nan])
def test_a_failed_search_is_flagged_and_still_within_the_limits(monkeypatch, delay, junk):
    def solve(self, taps, steps):
        return np.full_like(taps, junk), 0.0, True

    monkeypatch.setattr(_low_delay_search._GridProblem, "solve", solve)
    result = design.low_delay(31, LOWPASS, [1, 0], 0.035, delay=delay)
    assert not result.converged
    assert_meets_and_reports(result, LOWPASS, [1, 0], [0.035, 0.035])


def test_taps_that_miss_are_never_returned(monkeypatch):
    monkeypatch.setattr(_low_delay, "equiripple_taps", lambda *args: np.ones(16) / 16)
    with pytest.raises(ValueError, match="found no filter of 16 taps"):
        design.low_delay(16, LOWPASS, [1, 0], 0.035)


def test_arguments_are_left_alone():
    arguments = [np.array(LOWPASS), np.array([2.0, 0]), np.array([0.2, 0.2])]
    copies = [argument.copy() for argument in arguments]
    design.low_delay(21, *arguments)
    for argument, copy in zip(arguments, copies, strict=True):
        assert_array_equal(argument, copy)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"numtaps": 257}, "numtaps must be an integer from 2 to 256"),
        ({"numtaps": 1}, "numtaps must be an integer from 2 to 256"),
        ({"numtaps": 31.5}, "numtaps must be an integer"),
        ({"delay": -1}, "from 0 to numtaps - 1 = 30"),
        ({"delay": 30.5}, "from 0 to numtaps - 1 = 30"),
        ({"delay": np.nan}, "delay must be finite"),
        ({"delay": [3, 4]}, "delay must be 0-dimensional"),
        ({"gains": [0, 0]}, "no gain exceeds its ripple"),
        ({"ripples": [-40, -40]}, "not decibels"),
        ({"gains": [1, 0, 0, 0]}, "band 0 slopes to a gain within its ripple"),
        ({"ripples": [0.1, 1e-30]}, "below the limit"),
        ({"bands": [0, 300, 400, 1000]}, "fs / 2"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    arguments = {"numtaps": 31, "bands": LOWPASS, "gains": [1, 0], "ripples": 0.035}
    with pytest.raises(ValueError, match=message):
        design.low_delay(**arguments | change)
