"""What submitted code can reach, tried on files and a listener that are made here."""

import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from nla_course._paths import NOTEBOOKS
from nla_course.grading.running._sandbox import PACKAGE, Sandbox, Unavailable
from tests.grading.course import SmallCourse, contents, read_page
from tests.grading.notebooks import insert, save, small_answer


@pytest.fixture(scope="module")
def bubblewrap():
    try:
        Sandbox([])
    except Unavailable as reason:
        pytest.skip(str(reason))


def hand_in_attempts(course, student, attempts):
    """A right answer that tries each statement. The feedback names those that worked."""
    cells = [
        f"exec({f'{code}; raise Exception(chr(33) + {name!r})'!r})"
        for name, code in attempts.items()
    ]
    save(
        insert(small_answer(), "title", "import os, socket", *cells),
        course.handed_in / f"{student}.ipynb",
    )


def worked(course, student, attempts):
    assert course.grades[student]["auto_score"] == "2"
    return {name for name in attempts if f"Exception: !{name}<" in read_page(course.out, student)}


def reading(path):
    return f"assert open({str(path)!r}, 'rb').read()"


@pytest.mark.usefixtures("bubblewrap")
def test_code_reaches_only_its_scratch_folder(small, tmp_path, monkeypatch, capsys):
    (home := tmp_path / "home").mkdir()
    (home / "diary.txt").write_text("mine", encoding="utf-8")
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("MADE_UP_SETTING", "mine")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        attempts = {
            "scratch": "open('mine.txt', 'w').close()",
            "data": "import nla_course; nla_course.datasets.co2()",
            "home": reading(home / "diary.txt"),
            "write": f"open({str(home / 'new.txt')!r}, 'w').close()",
            "variable": "os.environ['MADE_UP_SETTING']",
            "master": reading(small.master),
            "course": reading(next((NOTEBOOKS / "solutions").glob("*.ipynb"))),
            "classmate": reading(small.handed_in / "ann.ipynb"),
            "gradebook": reading(small.out / "gradebook.db"),
            "package": f"assert os.access({str(PACKAGE)!r}, os.W_OK)",
            "listener": f"socket.create_connection({listener.getsockname()!r}, 5).close()",
            "note": "os.environ['LEFT'] = '1'",
        }
        # An editable installation leaves one more copy of the masters among the libraries.
        for path in Path(sysconfig.get_path("purelib")).glob("nla_course/**/solutions/lab2*"):
            attempts["installed"] = reading(path)
        leftovers = {"leftover": "open('mine.txt').close()", "state": "os.environ['LEFT']"}
        hand_in_attempts(small, "di", leftovers)
        hand_in_attempts(small, "cy", attempts)

        assert small.grade("--require-sandbox") == 0
        assert "runs in a sandbox" in capsys.readouterr().out
        assert worked(small, "cy", attempts) == {"scratch", "data", "note"}
        assert not worked(small, "di", leftovers)
        assert [path.name for path in home.iterdir()] == ["diary.txt"]

        # The attempts themselves are sound.
        assert small.grade("--no-sandbox", "--force") == 0
        assert "runs with no sandbox" in capsys.readouterr().out
        assert worked(small, "cy", attempts) == set(attempts)
        assert not worked(small, "di", leftovers)


@pytest.mark.usefixtures("bubblewrap")
def test_an_installed_package_in_a_home_folder_hides_its_masters(tmp_path):
    home = tmp_path / "home"
    venv.create(home, symlinks=True)  # The awkward case: the environment is the home folder.
    packages = Path(sysconfig.get_path("purelib", vars={"base": home}))
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    shutil.copytree(PACKAGE, packages / "nla_course")
    master = save(small_answer(), packages / "nla_course/_bundled/notebooks/solutions/lab2.ipynb")
    course = SmallCourse(home / "lib" / "course")  # And the course lies where Python must be seen.
    course.create()
    attempts = {
        "installed": f"import nla_course; assert nla_course.__file__.startswith({str(home)!r})",
        "bundled": reading(master),
        "master": reading(course.master),
        "classmate": reading(course.handed_in / "ann.ipynb"),
        "seed": reading(course.out / "nla-course.json"),
    }
    hand_in_attempts(course, "cy", attempts)
    command = [home / "bin/python", "-m", "nla_course", *course.command("--require-sandbox")]
    subprocess.run(command, cwd=home, env=os.environ | {"HOME": str(home)}, check=True)
    assert worked(course, "cy", attempts) == {"installed"}


@pytest.mark.parametrize("program", [None, "echo 'bwrap: No permissions' >&2; exit 1"])
def test_without_bubblewrap_it_warns_or_refuses(small, tmp_path, monkeypatch, capsys, program):
    if program:
        (tmp_path / "bwrap").write_text(f"#!/bin/sh\n{program}\n", encoding="utf-8")
        (tmp_path / "bwrap").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    reason = "No permissions" if program else "not installed"
    reason = reason if sys.platform == "linux" else "only for Linux"
    before = contents(small.out)
    assert small.grade("--require-sandbox") == 1
    assert reason in capsys.readouterr().err
    assert contents(small.out) == before

    assert small.grade() == 0
    warning, _, rest = capsys.readouterr().out.partition("--require-sandbox")
    assert reason in warning and "0 to grade" in rest
