import pytest

from lessons_lib.lesson import Slider
from lessons_lib.lesson._animator import Animator
from lessons_lib.lesson._picture import Picture, book_style
from lessons_lib.lesson._pieces import Drawing
from tests.lesson import drawings

SLOW = {
    drawings.polar_and_hatched,
    drawings.toolkit,
    drawings.shared_limits,
    drawings.image_with_a_moving_bar,
    drawings.image_with_a_steady_bar,
}
CASES = [pytest.param(draw, marks=[pytest.mark.slow] * (draw in SLOW)) for draw in drawings.ALL]


def from_nothing(picture, position):
    return "".join(Drawing(picture.figure_at(position), {}).pieces)


@pytest.mark.parametrize("draw", CASES, ids=lambda draw: draw.__name__)
def test_a_frame_is_the_one_drawn_from_nothing_whatever_came_before(draw):
    picture = Picture(draw, {"k": Slider("k", [1, 2])})
    animator = Animator(picture)
    with book_style():
        expected = ["".join(animator.first_frame()[1]), from_nothing(picture, [1])]
        assert expected[0] != expected[1]
        for step in (0, 1, 0):
            assert "".join(animator.frame([step])[1]) == expected[step]
    if draw in drawings.CHEAP:
        assert animator.drawn_in_full == 2  # the first figure, and one stage


def test_each_case_of_a_second_slider_is_drawn_in_full_only_once():
    def draw(fig, slope, name):
        ax = drawings.fixed(fig)
        ax.plot([0, 1], [0, slope])
        ax.set_ylabel(name)

    picture = Picture(draw, {"slope": Slider("a", range(9)), "name": Slider("b", ["p", "q"])})
    animator = Animator(picture)
    with book_style():
        frames = ["".join(animator.frame(position)[1]) for position in picture.positions()]
        assert frames[-2] == from_nothing(picture, [8, 0])
    assert (len(set(frames)), animator.drawn_in_full) == (18, 2)


def test_matplotlibs_own_error_reaches_the_reader():
    picture = Picture(
        lambda fig, n: drawings.fixed(fig).plot([0, 1], [0] * n), {"n": Slider("n", [2, 3])}
    )
    animator = Animator(picture)
    with book_style(), pytest.raises(ValueError, match="same first dimension"):
        for position in picture.positions():
            animator.frame(position)
