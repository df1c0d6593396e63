import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, signal

from lessons_lib import design, spectral
from lessons_lib.design import _equiripple
from lessons_lib.design._programme import Programme, Solution
from lessons_lib.design._specification import Specification

LOWPASS = [0, 0.3, 0.4, 1]


def magnitude(taps, low, high):
    return np.abs(signal.freqz(taps, worN=np.linspace(low, high, 20_001), fs=2)[1])


def assert_complies(result, bands, gains, ripples):
    edges = np.reshape(bands, (-1, 2))
    seen = [np.abs(magnitude(result.taps, *e) - g).max() for e, g in zip(edges, gains, strict=True)]
    assert np.all(np.array(seen) <= ripples)
    assert_allclose(result.ripples, seen, rtol=1e-3, atol=1e-13)
    assert magnitude(result.taps, 0, 1).max() <= np.add(gains, ripples).max()


@pytest.mark.parametrize("minimise", ["all", pytest.param("stopbands", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("numtaps", "bands", "gains", "ripples"),
    [
        (31, LOWPASS, [1, 0], [0.035, 0.035]),
        (46, LOWPASS, [0, 5], [0.01, 0.1]),
        (44, [0, 0.2, 0.4, 1], [1, 0], [0.01, 1e-6]),
        (40, [0, 0.2, 0.3, 0.5, 0.6, 1], [0, 1, 0], [0.02, 0.05, 0.02]),
        (41, [[0, 0.2], [0.35, 0.5], [0.65, 1]], [1, 0, 0.5], [0.02, 0.005, 0.02]),
        (45, [0, 0.3, 0.4, 0.6, 0.6, 1], [1, 0, 0], [0.02, 1e-2, 1e-4]),
        (50, [0.1, 0.2, 0.3, 0.4], [1, 0], [0.01, 0.001]),
        (41, [0, 0.2, 0.5, 1], [1, 0], [1e-6, 1e-2]),
        (35, [0, 0.1, 0.37, 0.63, 0.93, 1], [1, 0, 1], [3e-6, 6e-4, 1e-3]),
        (24, [0.4, 0.41, 0.6, 0.61], [1, 0], [1e-4, 1e-4]),
    ],
)
def test_layouts(numtaps, bands, gains, ripples, minimise):
    result = design.from_magnitude(numtaps, bands, gains, ripples, minimise=minimise)
    assert len(result.taps) == numtaps
    assert_complies(result, bands, gains, ripples)
    assert np.abs(np.roots(result.taps)).max() < 1 + 1e-5


def test_example_of_wu_boyd_and_vandenberghe():
    high, low = 10 ** (1 / 20), 10 ** (-1 / 20)
    limits = [(high + low) / 2, 0], [(high - low) / 2, 0.02]

    def stopband(edges):
        result = design.from_magnitude(20, [0, *edges, 1], *limits, minimise="stopbands")
        return 20 * np.log10(result.ripples[1])

    # The published -39.79 dB binds only 300 points, whose bands end at 35 / 299 and 72 / 299.
    assert stopband([35 / 299, 72 / 299]) == pytest.approx(-39.79, abs=0.05)
    assert stopband([0.12, 0.24]) == pytest.approx(-39.15, abs=0.02)


def test_optimum_agrees_with_the_remez_exchange():
    # A lifted equiripple linear-phase filter is the optimal spectrum for its own ripples.
    double = signal.remez(49, LOWPASS, [1, 0], weight=[1, 20], fs=2, grid_density=256)
    up, down = (np.abs(magnitude(double, *e) - g).max() for e, g in [((0, 0.3), 1), ((0.4, 1), 0)])
    high, low = np.sqrt(1 + down + up), np.sqrt(1 + down - up)
    limits = [(high + low) / 2, 0], [(high - low) / 2, 0.5]
    result = design.from_magnitude(25, LOWPASS, *limits, minimise="stopbands")
    assert result.ripples[1] == pytest.approx(np.sqrt(2 * down), rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_exchange_solves_the_linear_programme(seed):
    rng = np.random.default_rng(seed)
    edges = np.array([0, 0.2, 0.35, 0.5, 0.8, 1]) + np.r_[0, rng.uniform(-0.03, 0.03, 4), 0]
    gains, ripples = np.array([0, 1, 0]), rng.uniform(0.05, 0.2, 3)
    f = np.union1d(np.linspace(0, 1, 1500), edges)
    cosines = np.cos(np.pi * np.outer(f, np.arange(16)))
    rows = [np.c_[sign * cosines, 0 * f] for sign in (1, -1)]
    bounds = [np.full(len(f), (1 + ripples[1]) ** 2), 0 * f]
    for (low, high), gain, ripple in zip(edges.reshape(3, 2), gains, ripples, strict=True):
        inside = cosines[(low <= f) & (f <= high)]
        for sign in (1, -1):
            room = abs(max(gain + sign * ripple, 0) ** 2 - gain**2)
            rows.append(np.c_[sign * inside, np.full(len(inside), -room)])
            bounds.append(np.full(len(inside), sign * gain**2))
    simplex = optimize.linprog(
        np.eye(17)[-1], np.vstack(rows), np.hstack(bounds), bounds=(None, None)
    )
    programme = Programme(
        Specification.checked(edges, gains, ripples, 2).normalised(), np.ones(3, bool)
    )
    assert programme.solve(16, too_much=np.inf).share == pytest.approx(simplex.fun, rel=2e-3)


def test_a_loose_stopband_limit_does_not_hold_the_optimum_back():
    loose, tight = (
        design.from_magnitude(20, [0, 0.2, 0.5, 1], [1, 0], [0.1, ripple], minimise="stopbands")
        for ripple in (0.5, 1e-3)
    )
    assert loose.ripples[1] == pytest.approx(tight.ripples[1], rel=2e-3)


def test_spectrum_is_nonnegative_between_grid_points():
    limits = Specification.checked(LOWPASS, [1, 0], [0.01, 0.002], 2)
    r = Programme(limits, np.array([True, True])).solve(50).r
    assert (2 * np.fft.rfft(r, 2**20).real - r[0]).min() > -1e-15


def test_far_too_many_taps():
    arguments = [0, 0.1, 0.6, 1], [1, 0], [0.01, 0.01]
    result = design.from_magnitude(501, *arguments)
    assert len(result.taps) == 501
    assert_complies(result, *arguments)
    assert result.ripples.max() < 1.1e-4


def test_a_wide_transition_stays_bounded():
    bands = [0, 0.58, 0.602, 0.72, 0.804, 1]
    assert magnitude(signal.remez(200, bands, [0, 1, 0], fs=2), 0, 1).max() > 1000
    result = design.from_magnitude(90, bands, [0, 1, 0], [0.05, 0.1, 0.05])
    assert_complies(result, bands, [0, 1, 0], [0.05, 0.1, 0.05])
    assert result.transition_peak == pytest.approx(magnitude(result.taps, 0.72, 0.804).max())


@pytest.mark.parametrize("minimise", ["all", "stopbands"])
def test_infeasible_names_the_shortest_length(minimise):
    arguments = LOWPASS, [1, 0], [0.05, 0.02]
    with pytest.raises(ValueError, match="infeasible with 5 taps") as refusal:
        design.from_magnitude(5, *arguments, minimise=minimise)
    length = int(re.search(r"at least (\d+)", str(refusal.value))[1])
    assert_complies(design.from_magnitude(length, *arguments), *arguments)
    with pytest.raises(ValueError, match=f"at least {length} "):
        design.from_magnitude(length - 1, *arguments)


@pytest.mark.parametrize("weight", [1e-4, 1e-2, 1, 1e2, 1e4])
def test_whatever_remez_meets_is_feasible(weight):
    bands = [0, 0.2, 0.5, 1]
    witness = signal.remez(29, bands, [1, 0], weight=[weight, 1], fs=2)
    seen = np.abs(magnitude(witness, 0, 0.2) - 1).max(), magnitude(witness, 0.5, 1).max()
    ripples = np.maximum(seen, 1e-6)
    assert_complies(design.from_magnitude(29, bands, [1, 0], ripples), bands, [1, 0], ripples)


def test_a_failure_of_the_solver_is_not_called_infeasible(monkeypatch):
    monkeypatch.setattr(Programme, "solve", lambda *arguments, **options: Solution(0.0, None))
    with pytest.raises(RuntimeError, match="one may exist"):
        design.from_magnitude(31, LOWPASS, [1, 0], 0.035)


def test_taps_that_comply_but_are_not_the_best_come_with_a_warning(monkeypatch):
    solve = Programme.solve

    def only_modest(self, numtaps, **options):
        return (
            solve(self, numtaps, **options) if options.get("enough") == 0.5 else Solution(0.0, None)
        )

    monkeypatch.setattr(Programme, "solve", only_modest)
    with pytest.warns(RuntimeWarning, match="could not minimise"):
        result = design.from_magnitude(60, LOWPASS, [1, 0], 0.035)
    assert_complies(result, LOWPASS, [1, 0], 0.035)


def test_the_cepstrum_takes_over_if_the_roots_give_taps_that_miss(monkeypatch):
    monkeypatch.setattr(_equiripple, "factor", lambda r: spectral.factor(4 * r))
    assert_complies(design.from_magnitude(40, LOWPASS, [1, 0], 0.035), LOWPASS, [1, 0], 0.035)


def test_advice_names_no_length_that_was_not_seen_to_work(monkeypatch):
    monkeypatch.setattr(Specification, "is_met_by", lambda self, taps: False)
    with pytest.raises(ValueError, match=r"infeasible with 3 taps\. Allow more taps"):
        design.from_magnitude(3, [0, 0.2, 0.6, 1], [1, 0], 0.05)


@pytest.mark.slow
def test_a_hopeless_specification_mentions_the_limit():
    with pytest.raises(ValueError, match="Even 4,096 are too few"):
        design.from_magnitude(20, [0, 0.3, 0.3001, 1], [1, 0], 0.01)


def test_units_of_frequency_and_gain():
    plain = design.from_magnitude(31, LOWPASS, [1, 0], 0.035).taps
    scaled = design.from_magnitude(31, [0, 1200, 1600, 4000], [1e200, 0], 3.5e198, fs=8000).taps
    assert_allclose(scaled / 1e200, plain, atol=1e-4)


def test_one_tap():
    assert_allclose(design.from_magnitude(1, [0, 1], [2], [0.1]).taps, [2], atol=1e-4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"numtaps": 4097}, "from 1 to 4096"),
        ({"numtaps": 20.5}, "integer"),
        ({"bands": []}, "empty"),
        ({"bands": [0, 0.3, 0.4]}, "a low and a high edge"),
        ({"bands": [0, 0.3, 0.4, 0.4]}, "band 1 is empty"),
        ({"bands": [0, 0.5, 0.4, 1]}, "overlap"),
        ({"bands": [0, 0.4, 0.4, 1]}, "cannot jump"),
        ({"bands": [0, 300, 400, 1000]}, "fs / 2"),
        ({"bands": [0, 0.3, np.nan, 1]}, "finite"),
        ({"gains": [1j, 0]}, "real"),
        ({"gains": [1]}, "each of the 2 bands"),
        ({"gains": [1, -1]}, "negative"),
        ({"gains": [0, 0]}, "filter of zeros"),
        ({"ripples": [1, -40]}, "decibels"),
        ({"ripples": [0.1, 1e-7]}, "-120 dB"),
        ({"fs": 0}, "positive"),
        ({"minimise": "delay"}, "minimise must be"),
        ({"minimise": "stopbands", "gains": [1, 0.5]}, "needs a band"),
    ],
)
def test_refusals(change, cause):
    arguments = {"numtaps": 31, "bands": LOWPASS, "gains": [1, 0], "ripples": 0.05}
    with pytest.raises(ValueError, match=cause):
        design.from_magnitude(**(arguments | change))
