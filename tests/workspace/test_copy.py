"""``nla-course copy``: the whole course for a student, and never over their work."""

import re
from pathlib import Path

import pytest

from nla_course._paths import NOTEBOOKS
from nla_course._workspace._origin import read
from nla_course.cli import main


def files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_copies_lessons_extras_and_labs_but_no_solutions(tmp_path):
    target = tmp_path / "min kurs" / "år 2"
    assert main(["copy", str(target)]) == 0
    copied = files(target)
    assert {"00_start_here.ipynb", "extras/fast_qr.ipynb", "labs/lab6_digits.ipynb"} <= copied
    assert copied == {
        name for name in files(NOTEBOOKS) if re.fullmatch(r"(extras/|labs/)?\w+\.ipynb", name)
    }
    for name in copied:
        assert read(target / name)["cells"] == read(NOTEBOOKS / name)["cells"]
        assert b"BEGIN SOLUTION" not in (target / name).read_bytes()


def test_a_second_copy_keeps_edits_and_restores_what_is_missing(tmp_path, capsys):
    main(["copy", str(tmp_path)])
    (tmp_path / "labs/lab2_givens_qr.ipynb").write_text("my answers")
    (tmp_path / "02_projectors.ipynb").unlink()
    main(["copy", str(tmp_path)])
    assert (tmp_path / "labs/lab2_givens_qr.ipynb").read_text() == "my answers"
    assert (tmp_path / "02_projectors.ipynb").is_file()
    assert "Copied 1 notebook to" in capsys.readouterr().out


def test_a_failed_copy_leaves_no_half_notebook(tmp_path, monkeypatch, capsys):
    def disk_full(path, data):
        path.write_text("{")
        raise OSError("No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_full)
    assert main(["copy", str(tmp_path)]) == 1
    assert "No space left" in capsys.readouterr().err
    assert not files(tmp_path)


@pytest.mark.parametrize("command", ["copy", "start"])
def test_a_file_in_place_of_the_folder_is_refused(tmp_path, capsys, command):
    (tmp_path / "notes").write_text("mine")
    assert main([command, str(tmp_path / "notes")]) == 1
    assert "is a file" in capsys.readouterr().err
    assert (tmp_path / "notes").read_text() == "mine"
