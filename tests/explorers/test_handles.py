"""What a handle does to an explorer, without a browser."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nla_course import explore
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._handles import Handle
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._space import Sheet, Space, SpaceHandle
from tools.lessons import drag, press


@pytest.fixture
def point():
    """A student's explorer with one handle, and the points that it has been drawn with."""
    drawn = []
    v = explore.handle("v", -5, 5, (3, 4))
    return explore.custom(lambda ax, v: drawn.append(v.tolist()), v=v), drawn


def test_a_move_sets_both_sliders_to_their_steps_and_draws_once(point):
    explorer, drawn = point
    drag(explorer, "v", to=(-1.234, 0.47))
    drag(explorer, "v", to=(-1.21, 0.52))  # the same steps
    assert drawn == [[3, 4], [-1.2, 0.5]]


def test_the_handle_stands_on_what_is_drawn():
    def dot(ax, v):
        ax.plot(*v, "o", color="#ff0000")

    explorer = explore.custom(dot, v=explore.handle("v", -5, 5, (3, 4)))
    explorer._scene.controls["v[1]"].value = -2
    red = np.argwhere(np.all(np.asarray(explorer._picture) == (255, 0, 0), axis=2))
    at = np.multiply(explorer._layer.handles[0]["at"], explorer._picture.size)
    assert_allclose(at, red.mean(axis=0)[::-1], atol=1.5)


def test_moves_of_one_drag_count_from_where_it_began(point):
    explorer, drawn = point
    for shift in ([-0.1, 0.2], [9, 9], [0, 0]):
        explorer._on_drag({"handle": 0, "grab": "one", "shift": shift})
        assert ("off the picture" in explorer._message.value) == (shift == [9, 9])
    assert drawn[-2:] == [[5, -5], [3, 4]]


def test_each_key_press_is_a_step_even_of_a_coarse_slider():
    explorer = explore.custom(lambda ax, v: str(v), v=explore.handle("v", -5, 5, (0, 0), step=1))
    press(explorer, "v", right=1)
    press(explorer, "v", down=3)
    assert explorer._words == "[ 1. -3.]"
    press(explorer, "v", right=50)
    press(explorer, "v")  # two presses that cancel
    assert explorer._words == "[ 5. -3.]"


def test_the_origin_is_refused_in_words():
    explorer = explore.shadow()
    before = explorer._words
    drag(explorer, "the tip of v", to=(0, 0))
    assert "no direction" in explorer._message.value
    assert explorer._words == before
    drag(explorer, "the tip of v", to=(-1, 1))
    assert explorer._message.value == ""
    assert "‖Pv‖ = 0.00" in explorer._words


def test_a_handle_on_logarithmic_axes():
    def build():
        plot = Plot()
        ax = plot.figure.subplots(subplot_kw={"xscale": "log", "xlim": (1e-9, 1)})
        handle = Handle(plot, ax, "ε", lambda p, _: {"eps": p[0]})

        def update(eps):
            handle.set((eps, 0.5))
            return f"{eps:g}"

        return Scene(plot, update, "", eps=explore.log_slider("ε", 1e-8, 1, per_decade=1))

    explorer = Explorer(build)
    for target, reached in [(2e-5, "1e-05"), (1e-9, "1e-08")]:
        drag(explorer, "ε", to=(target, 0.1))
        assert explorer._words == reached


def test_the_browser_is_answered_even_if_a_move_fails(point, monkeypatch):
    layer, answers = point[0]._layer, []
    monkeypatch.setattr(layer, "send", answers.append)
    (answer,) = (c for c in layer._msg_callbacks.callbacks if c.__name__ == "_answer")
    with pytest.raises(IndexError):
        answer(layer, {"handle": 7, "grab": "a", "shift": [0, 0]}, [])
    assert answers == [{"answered": "a"}]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [((-1, 1, (0, 0, 0)), "two coordinates"), ((1, 1, (1, 1)), "run"), ((0, 1, (0, 2)), "start")],
)
def test_a_bad_handle_is_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        explore.handle("v", *arguments)


def test_sliders_work_without_anywidget():
    script = """
import sys
sys.modules["anywidget"] = None
from nla_course import explore
explorer = explore.shadow()
explorer._scene.controls["angle"].value = 90
assert "orthogonal" in explorer._words
assert explorer._layer._model_name == "BoxModel"  # which every server can show
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.fixture
def space():
    plot = Plot()
    return Space(plot, plot.figure.subplots(), (-3, 3), (-3, 3))


def test_space_is_seen_without_distortion_or_mirroring(space):
    for turn, tilt in [(0, 0), (35, 20), (-120, -70)]:
        space.look(turn, tilt)
        view = np.vstack([space.screen, space.eye])
        assert_allclose(view @ view.T, np.eye(3), atol=1e-15)
        assert_allclose(np.linalg.det(view), 1)
        assert_allclose(space.eye[2], np.sin(np.radians(tilt)), atol=1e-15)


def test_a_sheet_hides_what_lies_on_its_far_side(space):
    floor = Sheet(space)
    for tilt, hidden in [(20, -1), (-20, 1)]:
        space.look(10, tilt)
        floor.set((1, 0, 0), (0, 1, 0))
        assert [floor.hides((0, 0, z)) for z in (hidden, 0, -hidden)] == [True, False, False]


@pytest.mark.parametrize("within", [None, [(1, 0, 0), (0, 1, 0)]])
def test_a_point_of_space_follows_the_pointer(space, within):
    handle, start = SpaceHandle(space, "p", lambda p, _: {"p": p}), np.array([1, 0.5, 0.2])
    space.look(35, 20)
    handle.set(start, within)
    handle.grab({})
    moved = handle.dragged(handle.place_of((-1, 0.4)) - handle.place())[0]["p"]
    assert_allclose(space.flat(moved), (-1, 0.4))
    kept = space.eye if within is None else (0, 0, 1)
    assert_allclose((moved - start) @ kept, 0, atol=1e-14)
