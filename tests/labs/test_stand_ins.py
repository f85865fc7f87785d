"""One slip is charged once, and a method that is in doubt costs a remark but no points."""

import pytest

from nla_course.checking import _repair, _run
from nla_course.checking._library import standing_in
from nla_course.labs import Lab
from tests.labs.answers import LABS, cell, solved

lab = Lab("lab2")


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(_repair, "SEARCH_TIME", 0)
    monkeypatch.setattr(_run, "TIME_LIMIT", 0.6)


def changed(name, step, old, new):
    source = cell(name, step).source
    assert old in source
    return source.replace(old, new)


def points(name, namespace):
    return [Lab(name).judge(step, namespace).points for step in Lab(name).steps]


@pytest.mark.parametrize(
    "source",
    [
        changed("lab2", "rotation", "a / r, b / r, r", "a / r, -b / r, r"),
        changed(
            "lab2", "rotation", "scale = max(abs(a), abs(b))", "scale = float(a != 0 or b != 0)"
        ),
        cell("lab2", "rotation", "labs").source,
        "del rotation",
        "def rotation(a, b):\n    while True:\n        pass",
    ],
    ids=["sign", "overflow", "stub", "missing", "endless"],
)
def test_a_slip_in_the_rotation_costs_its_own_step_only(source):
    namespace = solved("lab2", source)
    before = dict(namespace)
    assert points("lab2", namespace) == [0, 2, 6, 4, 4]
    assert "your `rotation`, which does not pass step 1" in lab.judge("add_row", namespace, 1).hint
    assert namespace == before


@pytest.mark.parametrize("name", LABS)
def test_each_step_can_pass_while_all_before_it_are_blank(name):
    steps = Lab(name).steps
    for step in steps:
        verdict = Lab(name).judge(step, solved(name, cell(name, step).source, folder="labs"))
        assert (verdict.status, verdict._remarks) == ("passed", ()), verdict.hint


@pytest.mark.parametrize("name", LABS)
def test_a_stand_in_is_right(name):
    for step in Lab(name).steps.values():
        if step._stand_in and step.function != "downdate":  # which measures every norm
            namespace = {step.function: standing_in("it", step._stand_in)}
            verdict = Lab(name).judge(step.function, namespace)
            assert verdict.status == "passed", verdict.hint


def test_a_second_slip_is_charged_and_named():
    first = changed("lab2", "rotation", "a / r, b / r, r", "a / r, -b / r, r")
    second = changed("lab2", "add_row", "w[k])", "row[k])")
    verdict = lab.judge("add_row", solved("lab2", first, second))
    assert verdict.points == 0
    assert "this slip: Each rotation is taken from the new row as it came" in verdict.hint


def test_two_slips_that_cancel_keep_the_better_result():
    first = changed("lab2", "rotation", "a / r, b / r, r", "a / r, -b / r, r")
    second = changed("lab2", "add_row", "rotate(c, s", "rotate(c, -s")
    assert lab.judge("add_row", solved("lab2", first, second)).status == "passed"


def test_a_library_call_in_an_earlier_step_is_charged_there():
    source = "def back_substitute(R, b):\n    return np.linalg.solve(R, b)"
    assert points("lab1", solved("lab1", source)) == [0, 4, 5, 3, 2, 3]


def test_a_stand_in_does_not_hide_wasted_work():
    wasteful = changed("lab5", "gain_by_rank", "image))", "truncate(noisy, len(scores) + 1)))")
    verdict = Lab("lab5").judge("gain_by_rank", solved("lab5", wasteful, "del truncate"))
    assert verdict.points == 2
    assert "more than once" in verdict.hint


def test_a_slip_in_a_shared_helper_is_charged_once():
    helper = """
        def count(A, rtol):
            S = np.linalg.svdvals(A)
            return int(np.sum(S > (rtol or max(A.shape) * 2.0**-52) * S[0]))
        def numerical_rank(A, rtol=None):
            return count(A, rtol)"""
    later = changed("lab4", "min_norm", "numerical_rank(A, rtol)", "count(A, rtol)")
    assert points("lab4", solved("lab4", helper, later)) == [1.5, 5, 4, 3, 5]


def test_a_slip_in_the_rank_costs_one_step_if_later_ones_call_that_step():
    slip = changed("lab4", "numerical_rank", "rtol * S[0]", "0")
    assert points("lab4", solved("lab4", slip)) == [0, 5, 4, 3, 5]


def test_a_slip_in_the_confusion_matrix_is_not_charged_to_the_success_rates():
    answers = """
        def confusion(true, predicted, classes):
            return np.eye(classes)
        def success_by_k(bases, D, labels):
            guesses = [classify(bases[..., : k + 1], D) for k in range(bases.shape[2])]
            return [np.trace(confusion(labels, g, len(bases))) / len(labels) for g in guesses]"""
    assert points("lab6", solved("lab6", answers)) == [2, 5, 5, 2, 0, 4]


def test_a_list_from_an_earlier_step_does_not_cost_a_later_one():
    namespace = solved("lab1", changed("lab1", "reflector", "return u", "return list(u)"))
    assert points("lab1", namespace) == [3, 4, 5, 3, 2, 3]
    assert "returns a `list`" in Lab("lab1").judge("reflector", namespace).hint


def test_an_earlier_step_that_is_not_used_is_not_blamed():
    namespace = solved("lab2", "del rotation", "def givens_qr(A, mode): return A, A")
    assert "step 1" not in lab.judge("givens_qr", namespace).hint


def test_a_demo_waits_for_the_step_that_is_at_fault(capsys):
    namespace = solved("lab2", "del rotate") | {"lab": lab}
    assert not eval("lab.ready('givens_qr')", namespace)
    assert capsys.readouterr().out == "This cell waits for step 2, `rotate`.\n"


def test_the_permitted_stand_ins_count_as_one_rotation():
    source = """
        def hessenberg_qr(H):
            rotations = []
            for k in range(len(H) - 1):
                c, s, _ = nla.givens(H[k, k], H[k + 1, k])
                H = nla.apply_givens(c, s, k, k + 1, H)
                rotations.append((c, s))
            return rotations, H"""
    verdict = lab.judge("hessenberg_qr", solved("lab2", source), 1)
    assert (verdict.status, verdict.hint) == ("passed", "")


def test_another_method_earns_its_points_and_a_remark():
    source = """
        def givens_qr(A, mode):
            if mode not in ("reduced", "complete", "r"):
                raise ValueError(mode)
            Q = np.zeros((len(A), 0))
            for j in range(len(A)):
                for a in [*(A / (abs(A).max() or 1)).T[j : j + 1], *np.eye(len(A))]:
                    v = a - Q @ (Q.T @ a)
                    w = v - Q @ (Q.T @ v)
                    if np.linalg.norm(w) > 1e-14:
                        Q = np.c_[Q, w / np.linalg.norm(w)]
                        break
            Q = Q if mode == "complete" else Q[:, : min(A.shape)]
            return Q.T @ A if mode == "r" else (Q, Q.T @ A)"""
    verdict = lab.judge("givens_qr", solved("lab2", source))
    (remark,) = verdict._remarks
    assert verdict.points == 6
    assert "no rotation was seen" in remark
    assert remark in verdict.hint


def test_single_precision_is_enough_for_8_bit_pixels():
    source = changed("lab5", "truncate", "np.linalg.svd", "scipy.linalg.svd")
    assert Lab("lab5").judge("truncate", solved("lab5", source), 1).status == "passed"
