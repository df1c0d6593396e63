"""What an explorer shows, against matplotlib."""

import io
from base64 import b64decode

import numpy as np
import pytest
from PIL import Image
from PIL.ImageFilter import GaussianBlur
from scipy import ndimage

from lessons_lib.figures import style
from lessons_lib.lesson import Slider
from lessons_lib.lesson._animator import Animator
from lessons_lib.lesson._picture import Picture, book_style, rasterise
from lessons_lib.lesson._pieces import document
from tests.browser.chapters import WITH_EXPLORERS, bare_tab, explorers_alone, explorers_of, move
from tests.lesson import drawings

AS_LARGE_AS_THE_RASTER = """
    body {margin: 0} svg {display: block; width: 1280px !important; border-radius: 0 !important}
    .lessons-explorer {max-width: none !important; border: 0; display: none}
    .lessons-handle {display: none}"""
WINDOW = {"width": 1280, "height": 1500}


@pytest.fixture(scope="module")
def tab(browser):
    with bare_tab(browser, viewport=WINDOW) as page:
        yield page


def raster(picture, position):
    """The frame as matplotlib itself paints it, from nothing."""
    with book_style():
        is_first = tuple(position) == picture.start
        return rasterise(picture.first_figure if is_first else picture.figure_at(position))


def photograph(page, size):
    clip = {"x": 0, "y": 0, "width": size[0], "height": size[1], "scale": 1}
    session = page.context.new_cdp_session(page)
    shot = session.send("Page.captureScreenshot", {"clip": clip, "optimizeForSpeed": True})
    session.detach()
    return Image.open(io.BytesIO(b64decode(shot["data"]))).convert("RGB")


def among_neighbours(channels, extreme):
    """A 3 by 3 minimum or maximum filter, several times as fast as ndimage's general one."""
    padded = np.pad(channels, [(0, 0), (1, 1), (1, 1)], "edge")
    rows = extreme(extreme(padded[:, :-2], padded[:, 1:-1]), padded[:, 2:])
    return extreme(extreme(rows[..., :-2], rows[..., 1:-1]), rows[..., 2:])


def disagreements(first, second):
    """The places where one image has a colour that the other has nowhere near.

    Agg moves straight lines and text to whole pixels, so a neighbour will do, and a sliver of a
    few pixels may show from behind a mark. The fine scale sees a thin line or a full stop, and the
    coarse one sees a pale band.
    """
    places = []
    for scale, blur, allowed in [(2, 0.7, 48), (4, 1.5, 12)]:
        blurred = (image.reduce(scale).filter(GaussianBlur(blur)) for image in (first, second))
        a, b = (np.array(image.split(), dtype=np.int16) for image in blurred)
        for one, other in [(a, b), (b, a)]:
            low, high = (among_neighbours(other, extreme) for extreme in (np.minimum, np.maximum))
            strays = np.logical_or.reduce(np.maximum(low - one, one - high) > allowed)
            if not strays.any():
                continue
            patches, _ = ndimage.label(strays, np.ones((3, 3)))
            strays &= np.bincount(patches.ravel())[patches] >= 4
            places += (scale * np.argwhere(strays)[:, ::-1]).tolist()
    return places


def wrong_frames(page, chapter, folder):
    """The frames that differ from matplotlib's, of which both versions are saved in `folder`."""
    page.add_style_tag(content=AS_LARGE_AS_THE_RASTER)
    shown, faults = page.locator(".lessons-explorer").all(), {}
    for j, (explorer, (picture, _)) in enumerate(zip(shown, explorers_of(chapter), strict=True)):
        explorer.evaluate("explorer => explorer.style.display = 'block'")
        positions = picture.positions()
        for position in dict.fromkeys([picture.start, positions[0], positions[-1]]):
            if position != picture.start:
                move(explorer, position)
            expected = raster(picture, position)
            found = photograph(page, expected.size)
            if places := disagreements(found, expected):
                found.save(path := folder / f"{j}-{'-'.join(map(str, position))}.png")
                expected.save(path.with_suffix(".expected.png"))
                faults[str(path)] = len(places), places[:3]
        explorer.evaluate("explorer => explorer.style.display = 'none'")
    return faults


@pytest.mark.parametrize("chapter", WITH_EXPLORERS)
def test_each_explorer_is_matplotlibs_at_its_start_and_ends(tab, built_site, chapter, tmp_path):
    with explorers_alone(tab, built_site, chapter):
        assert wrong_frames(tab, chapter, tmp_path) == {}


def test_a_wrong_frame_is_found(tab, built_site, tmp_path):
    with explorers_alone(tab, built_site, "book/index"):
        tab.evaluate(
            """() => {
                const paint = Explorer.prototype.paint;
                Explorer.prototype.paint = function () {
                    this.frame = Math.min(this.frame, this.data.frames.length - 2);
                    paint.call(this);
                };
            }"""
        )
        (wrong,) = wrong_frames(tab, "book/index", tmp_path)
    ((picture, _),) = explorers_of("book/index")
    assert wrong.endswith(f"0-{len(picture.positions()) - 1}.png")


def test_a_readers_own_drawings_are_matplotlibs_too(browser):
    page, faults = browser.new_page(viewport=WINDOW), {}
    for draw in [*drawings.CHEAP, drawings.toolkit, drawings.polar_and_hatched]:
        animator = Animator(Picture(draw, {"k": Slider("k", [1, 2])}))
        with book_style():
            frames = [animator.frame([step]) for step in (0, 1)]
        svg = document(frames[1], animator.definitions).replace("@", "d")
        page.set_content(f"<style>{AS_LARGE_AS_THE_RASTER}</style>{svg}")
        expected = raster(animator.picture, [1])
        if places := disagreements(photograph(page, expected.size), expected):
            faults[draw.__name__] = len(places), places[:3]
    page.close()
    assert faults == {}


def test_the_comparison_misses_no_faint_or_small_mark():
    def draw(fig, without):
        ax = drawings.fixed(fig)
        marks = {
            "thin curve": ax.plot([0, 1], [0, 1], color=style.MUTED, linewidth=0.8)[0],
            "dot": ax.plot(0.5, 2, ".", color=style.ACCENT)[0],
            "band": ax.axvspan(0.7, 0.8, color=style.SHADE),
            "minus sign": ax.text(0.2, 2, "-"),
        }
        marks.get(without, ax.text(0, 0, "")).remove()

    names = ["nothing", "thin curve", "dot", "band", "minus sign"]
    picture = Picture(draw, {"without": Slider("without", names)})
    whole, *others = (raster(picture, position) for position in picture.positions())
    assert all(disagreements(whole, other) for other in others)
