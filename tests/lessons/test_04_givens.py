"""The worked numbers of lesson 04, against exact arithmetic."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nla_course as nla
from nla_course import explore
from tests.lessons.runs import edited, given, lesson, numbers_at, readout_at
from tools.lessons import drag


@pytest.fixture(scope="module")
def run():
    return lesson("04_givens")


def test_the_rotation_follows_x(run):
    explorer = run.explorers["rotation"]
    assert numbers_at(explorer, a=1.5, b=2) == [0.6, 0.8, 2.5, 53]
    drag(explorer, "the tip of x", to=(-3, 4))
    assert numbers_at(explorer) == [-0.6, 0.8, 5, 127]
    assert "G = I" in readout_at(explorer, a=0, b=0)


def test_the_turn_that_makes_a_zero():
    explorer = explore.rotation()
    drag(explorer, "the tip of Gx", to=(-1, 0))
    assert explorer._scene.controls["theta"].value == -120
    assert numbers_at(explorer, theta=60, turn=60) == [0.5, 0.866, 0.5, 0.866, 1, 0]
    assert numbers_at(explorer, theta=-120, turn=60)[2:] == [-0.5, -0.866, -1, 0]


def test_embedding_and_a_cleared_column(run):
    assert_allclose(run["embedding"]["G"] @ run["embedding"]["x"], [7, 1, 5, 2, 0], atol=1e-15)
    exact = np.array([[10, 17, 15], [0, 1, -25 / 3], [0, 5, -5 / 3], [0, -5, -5]])
    assert_allclose(run["clear-column"]["GA"], exact / np.sqrt([[10], [10], [5], [5]]), atol=1e-14)


def test_only_one_order_fails(run):
    explorer = run.explorers["orders"]
    for order in explorer._inputs["order"].options:
        with given(explorer, order=order[1]):
            left = numbers_at(explorer, step=4)[-1]
        assert left == (3 if order[1] == "neighbours, from the top" else 0)
    assert "to (5.10, 0)" in readout_at(explorer, step=4)


@pytest.mark.parametrize(
    ("p", "plain"),
    [
        (150, "c = 0.6, s = 0.8"),
        (155, "c = 0, s = 0, r = inf"),
        (-160, "c = 0.60000"),
        (-165, "r = 0"),
    ],
)
def test_overflow(run, p, plain):
    first, second = readout_at(run.explorers["overflow"], p=p).splitlines()
    assert plain in first
    assert f"c = 0.6, s = 0.8, r = 5e{p:+}" in second


class Tally:
    """A number that counts what is done to it."""

    flops = 0

    def count(self, other):
        Tally.flops += 1
        return self

    __add__ = __sub__ = __mul__ = __rmul__ = count


@pytest.mark.parametrize(("q", "cheaper"), [(1, "rotations"), (3, "reflector"), (9, "reflector")])
def test_what_it_costs_to_remove_q_entries(q, cheaper):
    A = np.random.default_rng(q).standard_normal((12, 50))
    A[q + 1 :, 0] = 0
    u = nla.householder_vector(A[:, 0])
    assert np.any(nla.apply_householder(u, A) != A, axis=1).sum() == q + 1

    rows, v = np.full((q + 1, 50), Tally()), np.full(q + 1, Tally())
    Tally.flops = 0
    rows - np.outer(v, (v @ rows) * Tally())
    flops = {"reflector": Tally.flops}
    Tally.flops = 0
    for k in range(1, q + 1):
        np.full((2, 2), Tally()) @ rows[[0, k]]
    flops["rotations"] = Tally.flops
    assert flops == {"reflector": 4 * (q + 1) * 50, "rotations": 6 * q * 50}
    assert min(flops, key=flops.get) == cheaper


def test_stray_entries_and_workouts(run):
    assert_allclose(run["stray"]["mended"][2:4, 2], [185**0.5, 0], atol=1e-14)
    pairs = [(0, 3), (1, 3), (2, 3)]
    steps = [edited("04_givens", "workout-2-check", "[]", str(pairs[:i]))["T"] for i in range(4)]
    assert [int(np.sum(np.abs(T[3]) > 1e-12)) for T in steps] == [2, 3, 2, 1]
    assert_allclose(
        abs(np.prod(steps[-1].diagonal())),
        abs(np.linalg.det([[1, 2, 3, 4], [0, 6, 7, 8], [0, 0, 11, 12], [2, 0, 0, 16]])),
    )
