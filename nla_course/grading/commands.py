"""The instructor's subcommands of ``nla-course``. nbgrader is imported only when one runs."""

import argparse
import importlib.util

from nla_course._console import Commands, add_command, add_path
from nla_course._paths import MASTERS, NOTEBOOKS

__all__ = ["add_commands"]


def add_commands(subparsers: Commands) -> None:
    """Add the subcommands, each with a default ``run(args)`` that returns the exit status."""
    about = "write the students' copies of the labs from the masters"
    release = add_command(subparsers, "release", _release, about)
    add_path(
        release, "--masters", "the lab masters (default: notebooks/solutions)", default=MASTERS
    )
    labs = NOTEBOOKS / "labs"
    add_path(release, "--out", "where the copies go (default: notebooks/labs)", default=labs)
    how = release.add_mutually_exclusive_group()
    how.add_argument("--check", action="store_true", help="write nothing; fail if a copy is stale")
    how.add_argument(
        "--force", action="store_true", help="replace a copy that was worked in, keeping a backup"
    )

    about = "write the students' edition of the course: a repository with no solutions"
    publish = add_command(subparsers, "publish", _publish, about)
    add_path(publish, "folder", "new, empty, or an edition")
    add_path(publish, "--masters", "make the blank labs from these masters")
    publish.add_argument(
        "--url",
        help="the repository's public address, for the README's links (default: DIR's git remote)",
    )

    _add_grade(subparsers)

    about = "mark the written answers of a graded lab in nbgrader's Formgrader"
    formgrader = add_command(subparsers, "formgrader", _formgrader, about)
    add_path(formgrader, "out", "the --out of nla-course grade")
    formgrader.add_argument("--port", type=int, help="default: the first free one from 8888")
    formgrader.add_argument("--no-browser", action="store_true", help="only print the address")

    _add_export(subparsers)


def _add_grade(subparsers: Commands) -> None:
    grade = add_command(subparsers, "grade", _grade, "grade a class's submissions of one lab")
    grade.epilog = "Without bubblewrap, submitted code runs with your rights: see docs/teaching.md."
    grade.add_argument("lab", metavar="LAB", help="such as lab2")
    about = (
        "a folder or zip with a notebook or a folder for each student, or a bulk download "
        "from Canvas, Moodle, Blackboard or Brightspace"
    )
    add_path(grade, "submissions", about, metavar="SUBMISSIONS")
    add_path(grade, "--out", "the folder for this lab's grades", required=True)
    grade.add_argument(
        "--layout",
        choices=["canvas", "moodle", "blackboard", "brightspace", "folders", "files"],
        help="how to tell whose a file is (default: decided from the whole download)",
    )
    sandbox = grade.add_mutually_exclusive_group()
    for option, wish, effect in [
        ("--require-sandbox", "required", "refuse to grade where code cannot be shut in"),
        ("--no-sandbox", "off", "let submitted code run with your rights"),
    ]:
        sandbox.add_argument(option, dest="sandbox", action="store_const", const=wish, help=effect)
    grade.add_argument(
        "--seed",
        type=int,
        metavar="N",
        help="draws the hidden cases (default: the one that DIR was graded with, or a random one)",
    )
    grade.add_argument(
        "--timeout",
        type=_positive,
        default=30,
        metavar="SECONDS",
        help="for each statement, and for each step's tests (default: %(default)s)",
    )
    grade.add_argument(
        "--memory",
        type=_positive,
        default=1024,
        metavar="MB",
        help="for each submission (default: %(default)s)",
    )
    grade.add_argument(
        "--jobs", type=_positive, metavar="N", help="submissions at a time (default: all cores)"
    )
    grade.add_argument("--force", action="store_true", help="grade unchanged submissions again")
    grade.add_argument(
        "--decimal-comma",
        action=argparse.BooleanOptionalAction,
        help="write grades.csv with semicolons and decimal commas, as Excel expects in much of "
        "Europe (remembered in DIR)",
    )
    about = "the lab masters (default: those that --out was graded with, or notebooks/solutions)"
    add_path(grade, "--masters", about)
    grade.set_defaults(sandbox="auto")


def _add_export(subparsers: Commands) -> None:
    about = "fill in the platform's sheet with a lab's points, and pack the feedback for upload"
    export = add_command(subparsers, "export", _export, about)
    add_path(export, "graded", "the --out of nla-course grade", metavar="GRADED")
    about = "Canvas's gradebook, Moodle's grading worksheet or a class list, as CSV"
    add_path(export, "--roster", about, metavar="FILE", required=True)
    add_path(export, "--out", "where the sheet and the zip go", required=True)
    export.add_argument(
        "--column", metavar="NAME", help="the column for the points (default: the lab's)"
    )
    export.add_argument(
        "--group-column",
        metavar="NAME",
        help="students who agree in this column share the work that one of them handed in",
    )
    export.add_argument(
        "--no-scale", action="store_true", help="keep the points where the sheet's maximum differs"
    )
    export.add_argument("--encoding", help="of FILE, such as cp1250 (default: detected)")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def _require_extra() -> None:
    missing = [
        name for name in ("nbgrader", "psutil", "tqdm") if not importlib.util.find_spec(name)
    ]
    if missing:
        raise ValueError(
            f"this command needs {', '.join(missing)}. In a clone, run: make install. "
            'Otherwise: pip install "nla-course[grading]"'
        )


def _release(args: argparse.Namespace) -> int:
    _require_extra()
    from nla_course.grading._release import release

    return release(args.masters, args.out, check=args.check, force=args.force)


def _publish(args: argparse.Namespace) -> int:
    if args.masters:
        _require_extra()
    from nla_course.grading._publish import publish

    return publish(args.folder, args.masters, args.url)


def _grade(args: argparse.Namespace) -> int:
    _require_extra()
    try:
        from nla_course.grading._grade import Options, grade
        from nla_course.grading._outcome import Limits

        options = Options(
            seed=args.seed,
            decimal_comma=args.decimal_comma,
            limits=Limits(args.timeout, args.memory),
            jobs=args.jobs,
            force=args.force,
            layout=args.layout,
            sandbox=args.sandbox,
            masters=args.masters,
        )
        return grade(args.lab, args.submissions, args.out, options)
    except KeyboardInterrupt:
        print("Interrupted. Run the same command again to grade the rest.")
        return 130


def _export(args: argparse.Namespace) -> int:
    _require_extra()
    from nla_course.grading._export import Options, export

    options = Options(args.column, args.group_column, args.encoding, scale=not args.no_scale)
    return export(args.graded, args.roster, args.out, options)


def _formgrader(args: argparse.Namespace) -> int:
    _require_extra()
    from nla_course.grading._formgrader import mark

    return mark(args.out, args.port, open_browser=not args.no_browser)
