"""Players for short clips, and the sound of an explorer's filter."""

import inspect
import io
from base64 import b64encode
from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import Any

import numpy as np
import scipy  # which loads `signal` only if a chapter has a sound
from IPython.display import display
from numpy.typing import ArrayLike
from scipy.io import wavfile

from lessons_lib._checks import Array, finite_array

PEAK = 0.5  # of full scale, which no filtered clip exceeds
_MAX_TAPS = 8192


def listen(clips: Mapping[str, ArrayLike], *, rate: float) -> None:
    """Show a labelled player for each clip, sampled `rate` times a second.

    All clips get one gain, which brings the loudest just below full scale, so that their levels
    can be compared. Print shows a line that points to the web edition.
    """
    sounds = {k: finite_array(v, f"clip {k!r}", ndim=1, real=True) for k, v in clips.items()}
    peak = max(np.abs(sound).max() for sound in sounds.values()) or 1
    players = []
    for label, sound in sounds.items():
        source = f"data:audio/wav;base64,{b64encode(_wav(sound / peak * 30_000, rate)).decode()}"
        players.append(
            f'<div class="lessons-clip"><div>{escape(label)}</div>'
            f'<audio controls aria-label="{escape(label)}" src="{source}"></audio></div>'
        )
    page = f'<div class="lessons-clips">{"".join(players)}</div>'
    in_print = "*The web edition plays these clips here.*"
    display({"text/html": page, "text/markdown": in_print}, raw=True)


def _wav(levels: Array, rate: float) -> bytes:
    wavfile.write(buffer := io.BytesIO(), round(rate), np.round(levels).astype(np.int16))
    return buffer.getvalue()


class Sound:
    """A clip that an explorer plays through the filter at its sliders' position.

    Parameters
    ----------
    taps : callable
        Returns the real taps of the filter. It is given those arguments of the drawing function
        that it names.
    clip : array_like
        The samples to filter.
    rate : float
        Samples a second, from 8,000 to 96,000.

    Notes
    -----
    The clip is scaled to peak at a quarter of full scale, and the filter keeps its own gain. A
    filter is turned down where its output would pass half of full scale, or twice the clip's root
    mean square.

    Examples
    --------
    >>> sound = Sound(lambda rho: [1, -rho], [0.0, 1.0, 0.0], rate=16_000)
    """

    def __init__(self, taps: Callable[..., ArrayLike], clip: ArrayLike, *, rate: float) -> None:
        samples = finite_array(clip, "clip", ndim=1, real=True)
        if not 8000 <= rate <= 96_000:
            raise ValueError(f"browsers play from 8,000 to 96,000 samples a second, not {rate}")
        if not samples.any():
            raise ValueError("the clip is silent")
        self._taps, self._rate = taps, round(rate)
        self._parameters = inspect.signature(taps).parameters
        self._levels = np.round(samples / np.abs(samples).max() * 32_767).astype("<i2")
        self._clip = self._levels / 32_767

    def _safe_taps(self, arguments: Mapping[str, Any]) -> Array:
        takes_all = any(p.kind is p.VAR_KEYWORD for p in self._parameters.values())
        named = {k: v for k, v in arguments.items() if takes_all or k in self._parameters}
        taps = finite_array(self._taps(**named), "taps", ndim=1, real=True)
        if len(taps) > _MAX_TAPS:
            raise ValueError(f"a sound may have {_MAX_TAPS} taps, and this has {len(taps)}")
        output = self._filter(taps)
        loudness = np.linalg.norm(output) / np.linalg.norm(self._clip)
        return taps * (PEAK / max(2, np.abs(output).max(), loudness))

    def _filter(self, taps: Array) -> Array:
        return np.asarray(scipy.signal.convolve(self._clip, taps))


def filtered_wav(sound: Sound, arguments: Mapping[str, Any]) -> bytes:
    return _wav(32_767 * sound._filter(sound._safe_taps(arguments)), sound._rate)


def for_browser(sound: Sound, frames: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """The clip in 16 bits, and each frame's taps in 32, with the level already in them."""
    return {
        "rate": sound._rate,
        "clip": b64encode(sound._levels.tobytes()).decode(),
        "taps": [b64encode(sound._safe_taps(a).astype("<f4").tobytes()).decode() for a in frames],
    }
