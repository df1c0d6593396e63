"""How an explorer answers a pointer, a click and the theme."""

import io
import json

import numpy as np
import pytest
from PIL import Image
from scipy import signal

from lessons_lib.figures import style
from lessons_lib.lesson._picture import book_style
from tests.browser.chapters import WITH_EXPLORERS, explorers_of, opened

DRAGGED = {
    "book/index": 0,
    "book/magnitude/real_zero": 0,
    "book/magnitude/conjugate_pair": 0,
    "book/delay/group_delay": 1,
}


def place_on_screen(explorer, picture, position):
    """Where matplotlib puts the first draggable point of that frame."""
    with book_style():
        figure = picture.figure_at(position)
        figure.draw_without_rendering()
    line = figure.findobj(lambda artist: artist.get_gid() == style.DRAGGABLE)[0]
    x, y = line.get_transform().transform(line.get_xydata()[0]) / figure.bbox.size
    box = explorer.locator("svg").bounding_box()
    return {"x": box["x"] + x * box["width"], "y": box["y"] + (1 - y) * box["height"]}


def position_of(explorer):
    return tuple(explorer.locator("input").evaluate_all("all => all.map(s => s.valueAsNumber)"))


@pytest.mark.parametrize("chapter", DRAGGED)
def test_sliders_follow_a_point_dragged_by_mouse_or_finger(browser, built_site, chapter):
    picture = explorers_of(chapter)[DRAGGED[chapter]][0]
    target = tuple(len(slider.values) // 5 for slider in picture.sliders.values())
    with opened(browser, built_site, chapter, has_touch=True) as page:
        explorer = page.locator(".lessons-explorer").nth(DRAGGED[chapter])
        explorer.scroll_into_view_if_needed()
        here, there = (place_on_screen(explorer, picture, at) for at in (picture.start, target))
        page.mouse.move(**here)
        page.mouse.down()
        page.mouse.move(**there, steps=3)
        page.mouse.up()
        page.mouse.move(**here)
        assert position_of(explorer) == target

        finger, scrolled = page.context.new_cdp_session(page), page.evaluate("scrollY")
        for kind, points in [("Start", [there]), ("Move", [here]), ("End", [])]:
            finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
        page.evaluate("new Promise(requestAnimationFrame)")
        assert (position_of(explorer), page.evaluate("scrollY")) == (picture.start, scrolled)


def test_a_slider_sweeps_only_when_asked_and_stops_at_its_end(browser, built_site):
    with opened(browser, built_site, "book/index") as page:
        page.clock.install(time=0)
        page.clock.pause_at(1000)
        explorer = page.locator(".lessons-explorer")
        play, start = explorer.locator(".lessons-play"), position_of(explorer)
        page.clock.run_for(1000)
        assert position_of(explorer) == start
        play.dispatch_event("click")
        page.clock.run_for(1000)
        play.dispatch_event("click")
        paused = position_of(explorer)
        page.clock.run_for(1000)
        assert start < paused == position_of(explorer)
        play.dispatch_event("click")
        page.clock.fast_forward(6000)
        assert position_of(explorer) == (int(explorer.locator("input").get_attribute("max")),)
        assert play.get_attribute("aria-pressed") == "false"


def test_a_dark_page_has_dark_figures_with_light_marks(browser, built_site):
    with opened(browser, built_site, "book/delay/group_delay", color_scheme="dark") as page:
        for svg in page.locator("svg").all():
            grey = np.asarray(Image.open(io.BytesIO(svg.screenshot())).convert("L"))
            # Black would be a mark that kept its colour, and is darker than the page.
            assert grey.min() >= 12 and np.median(grey) < 70 and grey.max() > 200


# The page's own button and player, with a context that renders to an array and not to a speaker.
_RECORD = """async (explorer, [length, then]) => {
    let context, started;
    const playing = new Promise(resolve => started = resolve);
    window.AudioContext = function ({sampleRate}) {
        context = new OfflineAudioContext(1, length, sampleRate);
        return Object.assign(context, {close() {}});
    };
    const start = AudioBufferSourceNode.prototype.start;
    AudioBufferSourceNode.prototype.start = function () { start.call(this); started(); };
    explorer.querySelector('.lessons-listen').click();
    await playing;
    AudioBufferSourceNode.prototype.start = start;
    context.suspend(length / 2 / context.sampleRate).then(() => {
        explorer.querySelectorAll('input').forEach((slider, j) => slider.value = then[j]);
        explorer.dispatchEvent(new Event('input'));
        context.resume();
    });
    const samples = (await context.startRendering()).getChannelData(0);
    explorer.querySelector('.lessons-listen').click();
    return JSON.stringify([...samples]);
}"""


def test_what_is_heard_is_the_clip_through_the_current_filter(browser, built_site):
    heard = 0
    for chapter in WITH_EXPLORERS:
        if "data-sound" not in (built_site / f"{chapter}.html").read_text("utf-8"):
            continue
        with opened(browser, built_site, chapter) as page:
            shown = page.locator(".lessons-explorer").all()
            for explorer, (picture, sound) in zip(shown, explorers_of(chapter), strict=True):
                if sound:
                    check_sound(explorer, picture, sound)
                    heard += 1
    assert heard >= 4


def check_sound(explorer, picture, sound):
    assert explorer.locator(".lessons-listen").get_attribute("aria-pressed") == "false"
    length, first = len(sound._clip), picture.positions()[0]
    recorded = np.array(json.loads(explorer.evaluate(_RECORD, [length, list(first)])))
    assert 1e-3 < np.abs(recorded).max() <= 0.5 + 1e-5
    before, after = (sound._safe_taps(picture.arguments_at(at)) for at in (picture.start, first))
    settled = length // 2 + len(after) + round(0.06 * sound._rate)
    for taps, part in [(before, slice(length // 2)), (after, slice(settled, length))]:
        expected = signal.convolve(sound._clip, taps)
        np.testing.assert_allclose(recorded[part], expected[part], atol=1e-5)
