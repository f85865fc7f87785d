"""What a verdict says, and that there is one whatever the student's function does."""

import pickle
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

from nla_course.checking import _repair, _run
from nla_course.labs import Lab
from tests.labs.answers import LABS, cell, solved

lab = Lab("lab2")
STEPS = [(name, step) for name in LABS for step in Lab(name).steps]


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    """These answers are beyond repair, and to find that out takes time."""
    monkeypatch.setattr(_repair, "SEARCH_TIME", 0)


def rotation(body):
    return "def rotation(a, b):\n" + "".join(f"    {line}\n" for line in body.split("\n"))


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(_run, "TIME_LIMIT", 0.2)


def test_a_failure_shows_the_smallest_input_what_came_back_and_the_cause():
    source = cell("lab2", "givens_qr").source.replace("np.array(A, dtype=float)", "A.copy()")
    verdict = lab.judge("givens_qr", solved("lab2", source))
    assert str(verdict).startswith("✗ Step 3, QR by rotations: failed (3 of 6 points)")
    assert re.search(r"A = \[\[1, 2\],\s+\[3, 4\]\]", verdict.hint)
    assert "What came back" in verdict.hint
    assert "This works on floats but not on integers" in verdict.hint


@pytest.mark.parametrize(
    "body",
    [
        "while True:\n    pass",
        "while True:\n    print('x' * 1000)",
        "while True:\n    try:\n        np.ones(3)\n    except Exception:\n        pass",
        "while True:\n    try:\n        a = abs(a) + 1\n    except:\n        pass",
        "while True:\n    try:\n        while True:\n            try:\n                a += 1\n"
        "            except:\n                continue\n"
        "    except BaseException as error:\n        b = error",
        "def spin():\n    while True: pass\n"
        "while True:\n    try:\n        spin()\n    except:\n        pass",
        "import time\nwhile True:\n    time.sleep(0.01)",
    ],
    ids=["idle", "flood", "except Exception", "bare except", "nested", "helper", "asleep"],
)
def test_an_endless_loop_gets_a_verdict_and_is_ended(body, impatient, capsys):
    verdict = lab.judge("rotation", solved("lab2", rotation(body)))
    assert (verdict.status, verdict.points) == ("timeout", 0)
    assert "never ends" in verdict.hint
    assert len(verdict.hint) < 1000
    assert sys.gettrace() is sys.getprofile() is None
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("body", "hint"),
    [
        ("raise SystemExit", "SystemExit"),
        ("raise KeyboardInterrupt", "KeyboardInterrupt"),
        ("return rotation(a, b)", "calls itself"),
        ("return np.ones((10**8, 10**8))", "MemoryError"),
        ("return lenght", "misspelt"),
        ("a / b", "`return` is missing"),
        ("print('a is', a)\nreturn 0", "a is 3.0"),
    ],
)
def test_an_accident_is_reported(body, hint):
    verdict = lab.judge("rotation", solved("lab2", rotation(body)))
    assert (verdict.status, verdict.points) == ("failed", 0)
    assert hint in verdict.hint


@pytest.mark.parametrize(("name", "step"), STEPS)
def test_nonsense_earns_nothing(name, step):
    namespace = {"np": np}
    for nonsense in [
        "'ab'",
        "{1: 2, 3: 4}",
        "[[1], [2, 3]]",
        "(None, 1j, object)",
        "(np.nan, np.nan)",
        "10**400",
        "np.zeros((2, 0))",
        "0 * np.asarray(args[0])",
        "args[0]",
        "args[:2]",
    ]:
        exec(f"def {step}(*args): return {nonsense}", namespace)
        verdict = Lab(name).judge(step, namespace)
        assert (verdict.status, verdict.points) == ("failed", 0), nonsense


@pytest.mark.parametrize(("name", "step"), STEPS)
def test_a_table_of_the_visible_answers_earns_nothing(name, step):
    namespace, table = solved(name), {}
    honest = namespace[step]

    def record(*args):
        key = pickle.dumps(args)
        try:
            table[key] = honest(*args)
        except ValueError as error:
            table[key] = error
        return look_up(*args)

    def look_up(*args):
        answer = table.get(pickle.dumps(args), next(iter(table.values())))
        if isinstance(answer, ValueError):
            raise answer
        return answer

    Lab(name).judge(step, {step: record})
    assert Lab(name).judge(step, {step: look_up}).status == "passed"
    verdict = Lab(name).judge(step, {step: look_up}, seed=3)
    assert (verdict.status, verdict.points) == ("failed", 0)
    assert "hidden case" in verdict.hint


def test_a_hint_cannot_be_made_to_carry_a_hidden_case():
    namespace, visible = solved("lab2"), set()
    honest = namespace["rotation"]

    def remember(a, b):
        visible.add((a, b))
        return honest(a, b)

    def tell(a, b):
        if (a, b) not in visible:
            print(a, b)
            raise type(f"Error{a}", (Exception,), {})(a, b)
        return honest(a, b)

    lab.judge("rotation", {"rotation": remember})
    verdict = lab.judge("rotation", {"rotation": tell}, seed=1)
    assert verdict.status == "failed"
    assert not re.search(r"\d", verdict.hint)


def test_the_seed_decides_the_hidden_cases(monkeypatch):
    namespace = solved("lab2")
    honest, calls = namespace["rotation"], []
    namespace.update(lab=lab, rotation=lambda a, b: calls.append((a, b)) or honest(a, b))

    def cases(seed):
        monkeypatch.setenv("NLA_COURSE_SEED", seed)
        calls.clear()
        points = eval("lab.score('rotation')", namespace)
        assert (type(points), points) == (float, 4)
        return list(calls)

    assert cases("1") == cases("1") != cases("2")
    assert cases("") == cases("0")
    with pytest.raises(ValueError, match="NLA_COURSE_SEED must be an integer"):
        cases("autumn")


def test_a_warning_costs_nothing_and_is_not_shown(capsys):
    noisy = "import warnings; warnings.warn('careful'); np.ones(1) / 0"
    source = cell("lab2", "rotation").source.replace("### BEGIN SOLUTION", noisy)
    assert lab.judge("rotation", solved("lab2", source)).status == "passed"
    assert capsys.readouterr() == ("", "")


def test_a_students_text_stays_text():
    verdict = lab.judge("rotation", solved("lab2", rotation("return '<script>'")))
    assert "&lt;script&gt;" in verdict._repr_html_()
    assert "<script>" not in verdict._repr_html_()


def test_an_empty_result_is_shown_with_its_shape():
    verdict = lab.judge("rotation", solved("lab2", rotation("return np.zeros((3, 0))")))
    assert "[]  # float64, shape (3, 0)" in verdict.hint


def test_a_demo_waits_for_the_ordinary_cases_only(capsys):
    half = cell("lab2", "rotation").source.replace("scale == 0", "scale < 1e-15")
    namespace = solved("lab2", half, "del rotate") | {"lab": lab}
    assert eval("lab.ready('rotation')", namespace)
    assert not eval("lab.ready('rotation', 'rotate')", namespace)
    assert capsys.readouterr().out == "This cell waits for step 2, `rotate`.\n"


def test_unknown_names_are_refused():
    with pytest.raises(ValueError, match="the labs are lab1"):
        Lab("lab7")
    with pytest.raises(ValueError, match="it has rotation, rotate"):
        lab.judge("rotations", {})


def test_a_student_needs_no_grader_and_keeps_a_utf8_stdout_as_it_is():
    code = (
        "import sys; sys.modules['nbgrader'] = None; errors = sys.stdout.errors\n"
        "from nla_course.labs import Lab; assert sys.stdout.errors == errors\n"
        f"for name in {LABS}: Lab(name).check(next(iter(Lab(name).steps)))"
    )
    command = [sys.executable, "-X", "utf8", "-c", code]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert done.stdout.count("not attempted") == 6


def test_a_check_needs_no_thread(monkeypatch, impatient):
    monkeypatch.delattr("threading.Thread.start")  # as in a browser
    assert lab.judge("rotation", solved("lab2")).status == "passed"
    endless = solved("lab2", rotation("while True:\n    a += 1"))
    assert lab.judge("rotation", endless).status == "timeout"


def test_the_stop_button_gets_through(request):
    # A shell's background job starts with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    source = rotation("import signal\nsignal.raise_signal(signal.SIGINT)")
    with pytest.raises(KeyboardInterrupt):
        lab.judge("rotation", solved("lab2", source))
    assert sys.gettrace() is sys.getprofile() is None


def test_without_evidence_no_cause_is_named():
    verdict = lab.judge("rotation", solved("lab2", rotation("return a + b, a * b, 1")))
    assert "c² + s² is" in verdict.hint
    assert "Things to check" in verdict.hint
    assert "cause" not in verdict.hint


def test_the_search_for_the_faulty_line_leaves_the_function_as_it_was(monkeypatch):
    monkeypatch.setattr(_repair, "SEARCH_TIME", 60)
    source = cell("lab2", "hessenberg_qr").source.replace("len(R) - 1", "len(R)")
    namespace = solved("lab2", source)
    code = namespace["hessenberg_qr"].__code__
    verdict = lab.judge("hessenberg_qr", namespace)
    assert "One small change in the line `for k in range(len(R)):` mends it" in verdict.hint
    assert (verdict.points, namespace["hessenberg_qr"].__code__) == (0, code)
