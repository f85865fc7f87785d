"""Every wrong answer loses points with a fitting hint, and every right one gets full marks."""

import importlib
import runpy
from pathlib import Path

import pytest

from nla_course.checking import _repair, _run
from nla_course.labs import Lab
from tests.labs.answers import LABS, solved

WRONG = {lab: importlib.import_module(f"tests.labs.wrong.{lab}").ANSWERS for lab in LABS}
RIGHT = sorted(Path(__file__).parent.glob("right/lab*.py"))


def assert_full_marks(name, namespace, seeds, quietly=False):
    lab = Lab(name)
    for step in lab.steps:
        for seed in seeds:
            verdict = lab.judge(step, namespace, seed)
            assert verdict.status == "passed", f"seed {seed}: {verdict}"
            assert "in its place" not in verdict.hint
            assert not (quietly and verdict.hint)
            assert verdict.points == verdict.max_points == lab.steps[step].points


@pytest.mark.parametrize("lab", LABS)
def test_the_master_gets_full_marks(lab):
    assert_full_marks(lab, solved(lab), [0, -(2**70)], quietly=True)


@pytest.mark.parametrize("path", RIGHT, ids=lambda path: path.stem)
def test_another_right_answer_gets_full_marks(path):
    namespace = runpy.run_path(str(path), run_name="answer")
    assert_full_marks(path.stem[:4], namespace, [1 + RIGHT.index(path)])


def test_a_loop_that_one_step_allows_is_not_charged_to_the_step_that_calls_it():
    answers = """
        def confusion(true, predicted, classes):
            C = np.zeros((classes, classes), dtype=int)
            for i, j in zip(true, predicted):
                C[i, j] += 1
            return C

        def success_by_k(bases, D, labels):
            guesses = [classify(bases[..., : k + 1], D) for k in range(bases.shape[2])]
            return [np.trace(confusion(labels, g, len(bases))) / len(labels) for g in guesses]
    """
    assert Lab("lab6").judge("success_by_k", solved("lab6", answers)).status == "passed"


def test_no_edit_is_said_to_mend_what_is_only_too_much_work():
    answer = """
        def gain_by_rank(clean, noisy):
            S = np.linalg.svdvals(noisy)
            images = [truncate(noisy, k + 1) for k in range(S.size)]
            return [psnr(clean, image) - psnr(clean, noisy) for image in images]
    """
    hint = Lab("lab5").judge("gain_by_rank", solved("lab5", answer)).hint
    assert "more than once" in hint
    assert "mends" not in hint


def test_an_edit_that_only_disarms_a_line_gives_no_reason():
    answer = """
        def train(X, labels, k):
            bases = []
            for c in range(labels.max() + 1):
                own = X[:, labels == c]
                own = own - own.mean(axis=1, keepdims=True)
                bases.append(np.linalg.svd(own, full_matrices=False).U[:, :k])
            return np.array(bases)
    """
    hint = Lab("lab6").judge("train", solved("lab6", answer)).hint
    assert "Likely cause: It gives the results of code with this slip: The mean is" in hint


def test_a_cause_that_results_and_code_agree_on_is_said_once():
    answer = """
        def null_basis(A, rtol=None):
            return np.linalg.svd(A).Vh[:, numerical_rank(A, rtol) :]
    """
    assert (
        "Likely cause: `np.linalg.svd` returns Vᵀ, not V: the right singular vectors are the rows "
        "of `Vh`. One small change in the line "
        "`return np.linalg.svd(A).Vh[:, numerical_rank(A, rtol) :]` mends it."
    ) in Lab("lab4").judge("null_basis", solved("lab4", answer))._sentences


@pytest.mark.parametrize(
    ("lab", "step", "answer", "question"),
    [
        ("lab1", "seasonal_matrix", """
            def seasonal_matrix(t, degree, harmonics):
                A = np.vander(1.0 * t, degree + 1 + 2 * harmonics, increasing=True)
                for k in range(1, harmonics + 1):
                    A[:, degree + k] = np.cos(2 * np.pi * k * t)
                    A[:, degree + k + 1] = np.sin(2 * np.pi * k * t)
                return A""", "a column of its own"),
        ("lab4", "fit_to_noise", """
            def fit_to_noise(A, b, noise):
                U, S, Vh = np.linalg.svd(A, full_matrices=False)
                beta, left, k = U.T @ b, np.linalg.norm(b), 0
                while left > noise and k < numerical_rank(A):
                    left, k = left - abs(beta[k]), k + 1
                return Vh[:k].T @ (beta[:k] / S[:k]), k""", "Does the residual start as b"),
    ],
    ids=["a wrong wave", "a count that is one short"],
)  # fmt: skip
def test_what_many_slips_lead_to_is_not_called_a_cause(lab, step, answer, question, monkeypatch):
    monkeypatch.setattr(_repair, "SEARCH_TIME", 0)
    hint = Lab(lab).judge(step, solved(lab, answer)).hint
    assert "Likely cause" not in hint
    assert question in hint


@pytest.mark.parametrize(
    ("lab", "wrong"),
    [pytest.param(lab, w, id=f"{lab}-{w.step}-{w.name}") for lab in LABS for w in WRONG[lab]],
)
def test_a_wrong_answer_loses_points_and_is_told_why(lab, wrong, monkeypatch):
    if wrong.status == "timeout":
        monkeypatch.setattr(_run, "TIME_LIMIT", 0.2)
    monkeypatch.setattr(_repair, "SEARCH_TIME", 60)  # so that no hint hangs on the machine
    namespace = solved(lab, wrong.source(lab))
    verdict = Lab(lab).judge(wrong.step, namespace)
    said = [s for s in verdict._sentences if s.startswith("Likely cause") or "earns nothing" in s]
    assert wrong.hint in " ".join(said), verdict.hint
    assert verdict.status == wrong.status
    assert verdict.points == wrong.share * verdict.max_points < verdict.max_points, verdict.hint


@pytest.mark.parametrize("lab", LABS)
def test_each_lab_is_put_to_the_proof(lab):
    assert {wrong.step for wrong in WRONG[lab]} == set(Lab(lab).steps)
    assert sum(wrong.status == "failed" for wrong in WRONG[lab]) >= 35
    assert any(wrong.name == "hard-coded" for wrong in WRONG[lab])
    assert sum(path.stem.startswith(lab) for path in RIGHT) >= 2
