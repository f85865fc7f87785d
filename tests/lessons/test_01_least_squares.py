"""The worked numbers of lesson 01, against exact arithmetic and LAPACK."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.lessons.runs import lesson, numbers_at, printed, readout_at
from tools.lessons import drag


@pytest.fixture(scope="module")
def run():
    return lesson("01_least_squares")


def test_hills(run):
    assert run["hills"]["r"].tolist() == [0, 0, 0, 7, -3, -1]
    after = run["normal-equations"]
    A, b = after["A"], after["b"]
    assert (A.T @ b).tolist() == [-651, 2177, 4069]
    assert not (A.T @ (b - A @ [1236, 1943, 2416])).any()  # exact, in integers
    assert_allclose(after["x"], [1236, 1943, 2416], rtol=1e-13)
    assert_allclose(after["r"], [1, -2, 1, 4, -3, 2], atol=1e-10)


def test_hills_are_well_conditioned(run):
    after = run["hills-cond"]
    exact = [[2, 1, 1, -1, -1, 0], [1, 2, 1, 1, 0, -1], [1, 1, 2, 0, 1, 1]]
    assert_allclose(4 * after["A_plus"], exact, atol=1e-14)
    assert_allclose([after["norm_A"], after["norm_A_plus"]], [2, 1])
    assert_allclose(np.sin(after["theta"]) ** 2, 35 / 13256014)


def test_the_closest_point_is_reached_by_dragging(run):
    explorer = run.explorers["closest-point"]
    start = {name: control.value for name, control in explorer._scene.controls.items()}
    explorer._set({"turn": 0, "tilt": 0})
    drag(explorer, "the tip of b", to=(0.5, np.sqrt(0.75)))
    explorer._set({"tilt": 90})
    drag(explorer, "the rival point Az", to=(0.5, 0))
    assert numbers_at(explorer) == [1, 0.5, 0.866, 0.866]
    assert numbers_at(explorer, across=0.5)[-1] == 1
    explorer._set(start)


@pytest.mark.parametrize(("t", "leverage", "hidden"), [(13, 0.84, True), (3.5, 1 / 7, False)])
def test_the_pull_of_an_outlier(run, t, leverage, hidden):
    times, values = [1, 2, 3, 4, 5, 6, t], np.array([1.5, 1.3, 2, 2.3, 2.2, 3, 0.5])
    r = values - np.polyval(np.polyfit(times, values, 1), times)
    *_, squares, own, others, _, share = numbers_at(run.explorers["outlier"], t=t, y=0.5)
    assert_allclose([squares, own, others], [r @ r, r[-1], abs(r[:-1]).max()], atol=0.0051)
    assert share == round(leverage, 2)
    assert (abs(own) < others) == hidden


def test_the_rules_hold_on_another_problem(run):
    normal_equations = run["normal-equations"]["normal_equations"]
    t = np.linspace(100, 110, 50)  # centring and scaling
    assert np.linalg.cond(np.vander(t, 6)) > 1e12 > 100 > np.linalg.cond(np.vander(t / 5 - 21, 6))
    rng = np.random.default_rng(0)  # the square of the condition number, with a perfect fit
    U, V = (np.linalg.qr(rng.normal(size=(m, 5))).Q for m in (30, 5))
    A = U * np.logspace(0, -6, 5) @ V
    errors = [normal_equations(A, A @ x) - x for x in rng.normal(size=(9, 5))]
    assert 1e-7 < np.abs(errors).max() < 1e-3


def test_co2_parabola(run):
    after = run["co2-fit"]
    year = after["year"]
    parabola = np.polynomial.Polynomial.fit(year - 1980, after["ppm"], 2).convert()
    assert year.size == 2225
    assert_allclose(after["c"], parabola.coef, rtol=1e-9)
    rise = parabola.deriv()
    assert round(rise(0), 2) == 1.33
    assert [round(rise(t - 1980), 1) for t in year[[0, -1]]] == [0.8, 1.8]


def test_cholesky_breaks_down_in_words(run):
    explorer = run.explorers["degree"]
    assert "breaks down" not in readout_at(explorer, degree=18, scaled=True)
    assert "breaks down" in readout_at(explorer, degree=30, scaled=True)
    assert "breaks down" not in readout_at(explorer, degree=2, scaled=False)
    assert "breaks down" in readout_at(explorer, degree=9, scaled=False)


def test_borderline_perturbation(run):
    eps = run["borderline"]["epsilon"]
    small, large = (row[3:] for row in printed("01_least_squares", "borderline"))
    assert_allclose(small, [1 / 4, 3 / 4, 1 / 2, 2])
    swing = 1 / (4 * eps)
    assert_allclose(large, [0.5 - swing, 0.5 + swing, 2 * swing, 1 + 1 / eps])


@pytest.mark.parametrize(("eps", "delta"), [(1e-1, 1e-6), (1e-3, 1e-6), (1e-7, 1e-4)])
def test_sensitivity_explorer_shows_the_exact_change(run, eps, delta):
    # With d = x₁ − x₂ the problem is to minimize (εd)² + (δd + b₃)².
    lines = readout_at(run.explorers["sensitivity"], eps=eps, delta=delta).splitlines()
    for line, b3 in zip(lines, (1, eps), strict=True):
        assert f"change {delta * b3 / (eps**2 + delta**2):.1e}" in line


def test_workouts(run):
    after = run["workout-2-check"]
    assert_allclose(after["factor"], 2 + 4 * np.sqrt(35 / 13255979))
    assert 0.5 < after["worst"] / after["delta"] < after["factor"]
