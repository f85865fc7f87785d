"""The worked numbers of the lesson on regularization, against the full matrix and LAPACK."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nla_course import datasets
from nla_course.applications._deblurring import BlurredPhoto, blur_matrix, tikhonov, truncation
from nla_course.applications.pictures import psnr
from tests.lessons.runs import lesson, numbers_at, solved

ALPHAS = np.logspace(-5, 0, 51)


@pytest.fixture(scope="module")
def run():
    return lesson("regularization")


def test_the_separable_svd_solves_the_full_problem():
    X = np.random.default_rng(0).random((9, 7))
    problem, A = BlurredPhoto(X, 2, 0.01), np.kron(blur_matrix(9, 2), blur_matrix(7, 2))
    b = problem.blurred.ravel()
    for factors, expected in [
        (tikhonov, np.linalg.solve(A.T @ A + 0.05**2 * np.eye(63), A.T @ b)),
        (truncation, np.linalg.lstsq(A, b, rcond=0.05 / np.linalg.norm(A, 2))[0]),
    ]:
        restored = problem.picture(problem.solution(factors(problem.sigma, 0.05)))
        assert_allclose(restored.ravel(), expected, atol=1e-11)


def test_the_rules_agree_with_their_definitions_on_the_full_matrix():
    X = datasets.photo("camera")[100:140:4, 200:248:4]
    problem, A = BlurredPhoto(X, 1.5, 1e-3), np.kron(blur_matrix(10, 1.5), blur_matrix(12, 1.5))
    b, sweep, rows = problem.blurred.ravel(), problem.sweep(ALPHAS), []
    for alpha in ALPHAS:
        solver = np.linalg.pinv(np.vstack([A, alpha * np.eye(120)]))[:, :120]
        rest = np.eye(120) - A @ solver
        rows.append((np.linalg.norm(rest @ b), np.linalg.norm(solver @ b), np.trace(rest)))
    residuals, lengths, traces = np.transpose(rows)
    assert_allclose(sweep, [residuals, lengths, traces], rtol=1e-6)
    assert sweep.cross_validation() == np.argmin(residuals / traces)
    assert sweep.discrepancy(problem.noise_norm) == np.argmax(residuals >= 1e-3 * 120**0.5)

    # The corner, by the circle through each three neighbouring points.
    z = np.log(residuals) + 1j * np.log(lengths)
    curvature = 2 * np.sin(np.angle(np.diff(z)[1:] / np.diff(z)[:-1])) / abs(z[2:] - z[:-2])
    assert abs(sweep.corner() - (1 + curvature.argmax())) <= 1


@pytest.mark.parametrize("noise", [1e-4, 1e-3, 1e-2])
@pytest.mark.parametrize("photo", ["camera", "cat"])
def test_how_good_the_rules_are(photo, noise):
    X = datasets.photo(photo)[40:296, 140:396]
    problem = BlurredPhoto(X, 2, noise)

    def quality(factors, alpha):
        return psnr(problem.truth, problem.solution(factors(problem.sigma, alpha)))

    sweep, blurred = problem.sweep(ALPHAS), psnr(X, problem.blurred)
    reached = np.array([quality(tikhonov, alpha) for alpha in ALPHAS])
    assert reached[sweep.corner()] < blurred
    assert reached[sweep.discrepancy(problem.noise_norm)] > reached.max() - 1
    loss = reached.max() - reached[sweep.cross_validation()]
    assert loss > 1 if noise == 1e-2 else loss < 0.3

    relative_error = problem.noise_norm / np.linalg.norm(problem.blurred)
    assert 4 < ALPHAS[reached.argmax()] / relative_error < 12
    assert quality(truncation, relative_error * problem.sigma.max()) < blurred


def test_the_explorers_agree_with_the_lessons_own_code(run):
    cell = run["filters"]
    before, after = (-10 * np.log10(np.mean((cell[n] - cell["X"]) ** 2)) for n in ("B", "tikhonov"))
    assert numbers_at(run.explorers["deblur"], alpha=0.01)[-1] == round(after - before, 1)
    residual = np.linalg.norm(cell["B"] - cell["C"] @ cell["tikhonov"] @ cell["C"].T)
    shown = numbers_at(run.explorers["l-curve"], alpha=0.01)
    assert_allclose(shown, [residual, np.linalg.norm(cell["tikhonov"]), after], rtol=3e-3)


def test_the_claims_under_the_explorers(run):
    assert [numbers_at(run.explorers["picard"], noise=n)[0] for n in (1e-3, 1e-6)] == [16, 41]
    alphas = np.logspace(-3, 0, 13)
    gains = [numbers_at(run.explorers["deblur"], alpha=alpha)[-1] for alpha in alphas]
    assert round(alphas[np.argmax(gains)], 2) == 0.02
    assert 4.5 < max(gains) < 5
    sweep = BlurredPhoto(run["naive"]["X"], 2, 1e-3).sweep(ALPHAS)
    assert_allclose(ALPHAS[sweep.cross_validation()], 0.01)
    assert numbers_at(run.explorers["l-curve"], alpha=0.01)[-1] == 29.8
    assert numbers_at(run.explorers["l-curve"])[-1] == 22.6  # it starts at the corner


def test_workouts(run):
    cell = solved("regularization", "workout-1")
    assert_allclose(cell["by_qr"], cell["by_filter"], rtol=0, atol=1e-11)
    assert_allclose(run["workout-2-check"]["largest"], [100, 50], rtol=1e-3)
