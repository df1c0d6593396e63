"""The taps of a filter, from its zeros or from samples of its squared magnitude."""

import numpy as np
from scipy import fft

from lessons_lib._checks import Array

_BLOCK = 16


def multiply_out(zeros: Array, flipped: Array | None = None) -> tuple[Array, int]:
    """Taps of the product of ``1 - zero / z``, as an array and the power of 2 that scales it.

    Where `flipped` is true the factor is reversed, which keeps its magnitude. The product is
    formed on a frequency grid, where nothing cancels. Convolving the factors instead passes
    through taps up to 2**len(zeros) times larger than the answer.
    """
    size = fft.next_fast_len(len(zeros) + 1, real=True)
    delay = np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)
    first, second = np.ones(len(zeros), complex), -zeros.astype(complex)
    if flipped is not None:
        first, second = np.where(flipped, second.conj(), 1), np.where(flipped, 1, second)
    response, exponent = np.ones_like(delay), np.zeros(len(delay), int)
    for start in range(0, len(zeros), _BLOCK):
        block = slice(start, start + _BLOCK)
        response *= (first[block, None] + second[block, None] * delay).prod(axis=0)
        shift = np.frexp(np.abs(response))[1]
        response *= np.ldexp(1.0, -shift)
        exponent += shift
    top = int(exponent[response != 0].max())
    response *= np.ldexp(1.0, np.minimum(exponent - top, 0))
    return fft.irfft(response, size)[: len(zeros) + 1], top


def with_energy(zeros: Array, energy: float, flipped: Array | None = None) -> Array:
    """The taps with these zeros whose squares sum to `energy`."""
    taps, _ = multiply_out(zeros, flipped)
    return np.asarray(taps * (np.sqrt(energy) / np.linalg.norm(taps)))


def from_power(power: Array, numtaps: int) -> Array:
    """Exponentiate the causal part of the log of `power`, which is sampled from 0 to pi."""
    size = 2 * (len(power) - 1)
    cepstrum = fft.irfft(np.log(power))[: size // 2]
    cepstrum[0] /= 2
    return np.array(fft.irfft(np.exp(fft.rfft(cepstrum, size)))[:numtaps])
