"""``nla-course publish``: a repository for students, with no solution in it."""

import itertools
import os
import re
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
from hatchling.builders.wheel import WheelBuilder

from nla_course._workspace import course_notebooks
from nla_course._workspace._origin import read, source
from nla_course.cli import main
from nla_course.grading import _publish
from tests.grading.notebooks import save, small_master
from tools.notebooks import MASTERS, NOTEBOOKS


def publish(folder, *options):
    return main(["publish", str(folder), *map(str, options)])


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.*") if p.is_file()
    }


def squeezed(text):
    return re.sub(r"\s+", "", text)


def answers(master):
    """Each model answer, in pieces: runs of three lines of code, or single lines of prose."""
    for cell in read(master)["cells"]:
        for answer in re.findall(r"BEGIN SOLUTION\S*(.*?)\S* ?END SOLUTION", source(cell), re.S):
            lines = [line for line in map(squeezed, answer.splitlines()) if line.strip("=#")]
            run = 3 if cell["cell_type"] == "code" else 1
            yield ["".join(lines[i : i + run]) for i in range(max(len(lines) - run, 0) + 1)]


def leaks(folder):
    texts = {
        name: "".join(map(source, read(folder / name)["cells"]))
        if name.endswith(".ipynb")
        else content.decode(errors="replace")
        for name, content in contents(folder).items()
        if not name.startswith("data/")
    }
    texts = {name: squeezed(text) for name, text in texts.items()}
    # A lab builds on its lessons' algorithms, so it shares a few lines with them, but never half.
    return {
        (name, pieces[0])
        for pieces in itertools.chain(*map(answers, MASTERS))
        for name, text in texts.items()
        if sum(piece in text for piece in pieces) >= len(pieces) / 2
    }


@pytest.fixture
def edition(tmp_path):
    assert publish(tmp_path / "edition", "--url", "git@github.com:school/course.git") == 0
    return tmp_path / "edition"


def test_no_answer_is_in_it(edition):
    assert not leaks(edition)
    planted = {f"notebooks/notes{n}.ipynb": master for n, master in enumerate(MASTERS)}
    for name, master in planted.items():
        shutil.copy(master, edition / name)
    assert {name for name, _ in leaks(edition)} == set(planted)


@pytest.mark.parametrize("place", [".", "notebooks/labs"])
def test_a_stray_master_is_named_and_no_push_is_advised(edition, place, capsys):
    shutil.copy(MASTERS[0], edition / place / "mine.ipynb")
    capsys.readouterr()
    assert publish(edition) == 1
    printed = capsys.readouterr()
    assert "mine.ipynb holds solutions" in printed.err and "push" not in printed.out


def test_a_master_without_cell_ids_is_refused(tmp_path, capsys):
    master = small_master()
    master.nbformat_minor = 4
    for cell in master.cells:
        del cell["id"]
    assert publish(tmp_path / "edition", "--masters", save(master, tmp_path / "m/a.ipynb").parent)
    assert "have no ids" in capsys.readouterr().err
    assert not (tmp_path / "edition").exists()


def test_it_builds_into_a_package_that_can_copy_and_publish_the_course(edition, tmp_path):
    (wheel,) = WheelBuilder(str(edition)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    for command in (
        ["copy", "mine"],
        ["publish", "again", "--url", "https://github.com/school/course"],
    ):
        program = [sys.executable, "-m", "nla_course", *command]
        subprocess.run(program, cwd=tmp_path, env=environment, check=True)
    assert sorted(contents(tmp_path / "mine")) == sorted(course_notebooks())
    assert contents(tmp_path / "again") == contents(edition)
    assert "\nlab:" in (edition / "Makefile").read_text()
    assert "\ntest:" not in (edition / "Makefile").read_text()


@pytest.mark.parametrize(
    ("remote", "link"),
    [
        ("git@github.com:school/course.git", "gh/school/course/HEAD"),
        ("https://me:secret@github.com/school/course", "gh/school/course/HEAD"),
        ("ssh://git@git.example.org:22/a/b.git", "git/https%3A%2F%2Fgit.example.org%2Fa%2Fb/HEAD"),
    ],
)
def test_the_links_follow_the_git_remote(tmp_path, remote, link):
    (tmp_path / ".git").mkdir()
    (tmp_path / ".git/config").write_text(f'[remote "origin"]\n\turl = {remote}\n')
    assert publish(tmp_path) == 0
    readme = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert f"https://mybinder.org/v2/{link}?" in readme
    assert "secret" not in readme


def test_own_masters_and_own_files_through_a_second_edition(edition, tmp_path, capsys):
    master = nbformat.read(MASTERS[0], 4)
    master.cells[0].source += "\n\nHand this in by Friday."
    (tmp_path / "masters").mkdir()
    nbformat.write(master, tmp_path / "masters" / MASTERS[0].name)
    nbformat.write(master, tmp_path / "masters/lab1b_extra.ipynb")
    (edition / "README.md").write_text("Mine")
    (edition / "schedule.txt").write_text("Mondays")
    assert publish(edition, "--masters", tmp_path / "masters") == 0
    assert "README.md was edited there" in capsys.readouterr().out
    assert b"by Friday" in (edition / "notebooks/labs" / MASTERS[0].name).read_bytes()
    assert (edition / "notebooks/labs/lab1b_extra.ipynb").exists()
    assert not leaks(edition)

    assert publish(edition) != 0  # It would send the course's labs to the class as a correction.
    assert "pass --masters again" in capsys.readouterr().err
    assert b"by Friday" in (edition / "notebooks/labs" / MASTERS[0].name).read_bytes()
    assert publish(edition, "--masters", MASTERS[0].parent) == 0
    assert publish(edition) == 0
    assert not (edition / "notebooks/labs/lab1b_extra.ipynb").exists()
    assert [(edition / n).read_text() for n in ("README.md", "schedule.txt")] == ["Mine", "Mondays"]


def test_another_folder_is_never_written_to(tmp_path, capsys):
    (tmp_path / "README.md").write_text("My thesis")
    assert publish(tmp_path) == publish(tmp_path / "README.md") == 1
    assert "neither empty nor an edition" in capsys.readouterr().err
    assert contents(tmp_path) == {"README.md": b"My thesis"}


def test_a_lab_that_was_worked_in_is_not_published(tmp_path, monkeypatch, capsys):
    shutil.copytree(NOTEBOOKS, tmp_path / "notebooks")
    shutil.copy(MASTERS[0], tmp_path / "notebooks/labs")
    monkeypatch.setattr(_publish, "NOTEBOOKS", tmp_path / "notebooks")
    assert publish(tmp_path / "edition") == 1
    assert "may hold answers" in capsys.readouterr().err
    assert not (tmp_path / "edition").exists()
