import gzip
import io
import json
import re
from base64 import b64decode

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

from lessons_lib._environment import (
    EVERYTHING,
    FIGURE_MIME_TYPE,
    FINGERPRINTS_FILE,
    FRAME_CACHE_VARIABLE,
    PRINT_VARIABLE,
)
from lessons_lib.figures import circulant
from lessons_lib.lesson import Slider, _explorer, _frames, explore, show
from lessons_lib.structured import Circulant

WORDS = {"caption": "A caption.", "alt": 'A "plain" <b>colour</b>.'}
MODULES = ["figures.circulant", "figures.notch", "lesson._frames", "structured._circulant"]
FINGERPRINTS = dict.fromkeys([EVERYTHING, *(f"lessons_lib.{name}" for name in MODULES)], "old")


def paint(fig, red, green=0.0):
    fig.set(figheight=0.5, facecolor=(red, green, 0))


def colour(svg):
    return tuple(np.round(to_rgb(re.search('fill="(#.{6})"', svg)[1])[:2], 1))


def live_colour(box):
    return colour(b64decode(box.children[-1].value.split("base64,")[1].split('"')[0]).decode())


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(_explorer, "display", lambda output, **_: outputs.append(output))
    return outputs


@pytest.fixture
def building(monkeypatch, tmp_path):
    monkeypatch.setenv(FRAME_CACHE_VARIABLE, str(tmp_path))
    (tmp_path / FINGERPRINTS_FILE).write_text(json.dumps(FINGERPRINTS))


def test_live_explorers_share_no_state_even_with_one_slider_object(shown):
    red = Slider("red", [0, 0.5, 1], start=0.5)
    explore(paint, red=red, green=Slider("green", [0, 1]), **WORDS)
    explore(paint, red=red, **WORDS)
    first, _, second, _ = shown
    first.children[0].index, first.children[1].index = 0, 1
    assert (live_colour(first), live_colour(second)) == ((0, 1), (0.5, 0))
    assert "<b>" not in first.children[-1].value


@pytest.mark.parametrize("values", [[2, 0.5, 1], [0, 0.5, 2]])
def test_a_callback_that_breaks_at_either_end_fails_under_test(shown, values):
    with pytest.raises(ValueError, match="RGBA"):
        explore(paint, red=Slider("red", values, start=0.5), **WORDS)


def test_a_broken_callback_replaces_the_stale_picture(shown):
    explore(paint, red=Slider("red", [0, 2, 1]), **WORDS)
    with pytest.raises(ValueError, match="RGBA"):
        shown[0].children[0].index = 1
    assert "ValueError" in shown[0].children[-1].value


def test_frames_cover_every_combination_and_the_still_is_the_start(shown, building):
    red, green = Slider("red", [0, 0.5, 1], start=1), Slider("green", {"no": 0, "yes": 1})
    explore(paint, red=red, green=green, **WORDS)
    figure = shown[0][FIGURE_MIME_TYPE]
    data = json.loads(gzip.decompress(b64decode(figure["frames"])))
    frames = ["".join(data["pieces"][j] for j in frame) for frame in data["frames"]]
    assert list(map(colour, frames)) == [(r, g) for r in (0, 0.5, 1) for g in (0, 1)]
    assert colour(figure["svg"]) == (1, 0)


def test_print_takes_a_still_of_the_start_and_no_frames(shown, building, monkeypatch):
    monkeypatch.setenv(PRINT_VARIABLE, "1")
    explore(paint, red=Slider("red", [0, 0.5, 1], start=1), **WORDS)
    figure = shown[0][FIGURE_MIME_TYPE]
    assert Image.open(io.BytesIO(b64decode(figure["still"]))).getpixel((5, 5)) == (255, 0, 0)
    assert "frames" not in figure


def test_a_drawing_may_have_an_argument_called_sound_or_draw(shown):
    def named(fig, sound, draw):
        paint(fig, sound, draw)

    explore(named, sound=Slider("red", [1, 0]), draw=1, **WORDS)
    assert live_colour(shown[0]) == (1, 1)


def test_library_drawings_are_cached_by_their_arguments(shown, building, monkeypatch):
    show(circulant.entries, n=2, **WORDS)
    monkeypatch.setattr(_frames, "_draw_all", lambda picture: {"svg": "redrawn"})
    show(circulant.entries, n=2, **WORDS)
    show(circulant.entries, n=3, **WORDS)
    assert shown[1] == shown[0]
    assert shown[2][FIGURE_MIME_TYPE]["svg"] == "redrawn"


@pytest.mark.parametrize("edited", MODULES)
def test_a_drawing_is_redrawn_if_its_code_or_its_arguments_code_changed(
    edited, shown, building, monkeypatch, tmp_path
):
    drawn = []
    monkeypatch.setattr(_frames, "_draw_all", lambda picture: drawn.append(picture) or {})
    for fingerprints in (FINGERPRINTS, FINGERPRINTS | {f"lessons_lib.{edited}": "new"}):
        (tmp_path / FINGERPRINTS_FILE).write_text(json.dumps(fingerprints))
        show(circulant.entries, n=Circulant, **WORDS)
    assert len(drawn) == (1 if edited == "figures.notch" else 2)


def test_a_readers_own_drawing_is_never_cached(shown, building, tmp_path):
    show(paint, red=1, **WORDS)
    assert colour(shown[0][FIGURE_MIME_TYPE]["svg"]) == (1, 0)
    assert [path.name for path in tmp_path.iterdir()] == [FINGERPRINTS_FILE]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Slider("a", [1]), "at least two"),
        (lambda: Slider("a", [1, 2], start=3), "cannot start at 3"),
        (lambda: Slider("a", [1.01, 1.02], format="{:.1f}"), "same text twice"),
        (lambda: show(paint, red=Slider("a", [0, 1]), **WORDS), "call explore"),
        (lambda: explore(paint, red=1, **WORDS), "needs a Slider"),
        (lambda: show(paint, red=1, caption="A caption.", alt=" "), "alt text"),
        (lambda: explore(paint, red=Slider("a", range(2501)), **WORDS), "2501 frames"),
    ],
)
def test_mistakes_are_named(building, call, message):
    with pytest.raises(ValueError, match=message):
        call()
