"""``nla-course export``: fill in the platform's sheet, and pack the feedback for upload."""

import functools
import io
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from nla_course._storage import set_aside, write
from nla_course.grading._outcome import Status
from nla_course.grading.intake import _brightspace, _canvas, _moodle
from nla_course.grading.records._folder import OWN_FOLDERS, Folder, graded_settings
from nla_course.grading.records._gradebook import open_graded
from nla_course.grading.reports._matching import BY_GROUP, BY_NAME, Match, match_all
from nla_course.grading.reports._pages import feedback_page
from nla_course.grading.reports._roster import Roster, as_number, read_roster
from nla_course.grading.reports._rows import Row, class_rows, possible, total
from nla_course.grading.reports._sheet import read_sheet

_SHEETS = {
    "canvas": "Canvas's gradebook",
    "moodle": "Moodle's grading worksheet",
    "": "a class list",
}
_NO_VALUE = ("", "Needs Grading")  # Blackboard writes this for all who have handed in.
_NOTHING = "Handed in nothing, and left as they were"
_UNMATCHED = "Could not be matched, and not exported"
_UNMARKED = "Written answer unmarked, and not exported"
_HELD = "Not exported until you have seen to it"
_NO_PAGE = "Points exported, but the feedback has to be handed back by hand"
_CHANGED = "The sheet had another value, which was replaced"
_NAMED = "Matched by name alone"
_FLAGGED = "Exported, with a status that may need a look"
_LISTS = (_NOTHING, _UNMATCHED, _UNMARKED, _HELD, _NO_PAGE, _CHANGED, _NAMED, _FLAGGED)


@dataclass(frozen=True)
class Options:
    column: str | None
    group_column: str | None
    encoding: str | None
    scale: bool


def export(graded: Path, sheet: Path, out: Path, options: Options) -> int:
    lab = graded_settings(graded).lab
    points_file, pages_file = out / f"{lab}-grades.csv", out / f"{lab}-feedback.zip"
    if points_file.resolve() == sheet.resolve():
        raise ValueError(f"{sheet} would be replaced; choose another --out")
    if any(out.resolve().is_relative_to(graded.resolve() / name) for name in OWN_FOLDERS):
        raise ValueError(f"{out} is a folder that grading writes to; choose another --out")
    with open_graded(graded) as (folder, book):
        rows = class_rows(folder, book)
        platforms = {row.record.platform for row in rows}
        roster = read_roster(read_sheet(sheet, options.encoding), platforms)
        matches = _match(rows, roster, options.group_column)
        if not any(match.rows for match in matches.values()):
            doubts = [f"{row.name}: {matches[row.record.key].doubt}" for row in rows[:3]]
            raise ValueError(
                f"nothing was exported, because no submission fits a row of {sheet} "
                f"({'; '.join(doubts)}). Is it this assignment's sheet?"
            )
        roster.choose_points(lab, options.column)
        result = _Return(folder, roster, matches, book.master.title, scale=options.scale)
        result.fill(rows)

    if roster.platform:  # The importers take the first line for the headings.
        del roster.sheet.rows[: roster.sheet.header]
    _save(points_file, roster.sheet.encoded())
    _save(pages_file, _zipped(result.pages))
    for heading in filter(result.lists.get, _LISTS):
        print(f"\n{heading} ({len(result.lists[heading])}):", *result.lists[heading], sep="\n  ")
    print(f"\nWrote {points_file}, with points for {result.filled} of {len(roster.people)}.")
    print(f"Wrote {pages_file}. Pages in it: {len(result.pages)}")
    if "canvas" in platforms and result.pages:
        print("Canvas names each page like the student's own file: they must save it as .html.")
    return 0


def _match(rows: list[Row], roster: Roster, group_column: str | None) -> dict[str, Match]:
    records, shared = [row.record for row in rows], None
    if group_column:
        if (shared := roster.column(group_column)) is None:
            raise ValueError(f"the sheet has no column {group_column!r}")
        roster.groups = [shared]
    if not roster.platform:
        # A list may have no headings, and start with a student.
        top = roster.sheet.header
        bare = Roster(roster.sheet, "", [top])
        if any(match.rows for match in match_all(records, bare, None).values()):
            roster.people.insert(0, top)
            roster.sheet.header, roster.groups = -1, []
    return match_all(records, roster, shared)


class _Return:
    """Enters the points in the roster, and gathers the pages and what to tell the instructor."""

    def __init__(
        self, folder: Folder, roster: Roster, matches: dict[str, Match], title: str, *, scale: bool
    ) -> None:
        self.folder, self.roster, self.matches = folder, roster, matches
        self.title, self.scale = title, scale
        self.pages: dict[str, str] = {}
        self.lists: dict[str, list[str]] = defaultdict(list)
        self.filled = 0

    def fill(self, rows: list[Row]) -> None:
        roster, factor = self.roster, 1.0
        heading = repr(roster.headings[roster.points]) if roster.headings else "at the end"
        print(f"The sheet is {_SHEETS[roster.platform]}. The points go in the column {heading}.")
        most = possible(rows[0].steps + rows[0].written)
        if roster.maximum and most and roster.maximum != most:
            factor = roster.maximum / most if self.scale else 1.0
            how = "scaled to that (--no-scale keeps them)" if self.scale else "not scaled"
            print(f"The lab has {most:g} points and the sheet {roster.maximum:g}: they are {how}.")

        matched = {place for match in self.matches.values() for place in match.rows}
        for place in roster.people:
            if place not in matched:
                self.lists[_NOTHING].append(roster.label(place))
        for row in rows:
            match, points = self.matches[row.record.key], total(row.steps + row.written)
            if not match.rows:
                self.lists[_UNMATCHED].append(f"{row.name}: {match.doubt}")
            elif reason := _reason_to_wait(row):
                self.lists[_HELD].append(f"{row.name}: {reason}")
            elif points is None:
                others = [roster.label(place) for place in match.rows if len(match.rows) > 1]
                self.lists[_UNMARKED].append(
                    row.name + (f": {'; '.join(others)}" if others else "")
                )
            else:
                self.hand_back(row, match, points * factor)
        if self.lists[_NOTHING] and self.lists[_UNMATCHED]:
            print("Some who seem to have handed in nothing may be among the unmatched.")

    def hand_back(self, row: Row, match: Match, points: float) -> None:
        roster = self.roster
        if match.how == BY_NAME:
            self.lists[_NAMED].append(f"{row.name}: {roster.label(match.rows[0])}")
        for place in match.rows:
            old = roster.cell(place, roster.points)
            if old.casefold() == "ex":
                self.lists[_HELD].append(f"{roster.label(place)}: excused in the sheet")
                continue
            if old not in _NO_VALUE and as_number(old) != round(points, 2):
                self.lists[_CHANGED].append(f"{roster.label(place)}: was {old}")
            roster.enter(place, points)
            self.filled += 1
        if names := self.page_names(row, match):
            self.pages |= dict.fromkeys(names, feedback_page(row, self.title))
        else:
            self.lists[_NO_PAGE].append(f"{row.name}: feedback/{row.record.id}.html")
        if row.statuses != [Status.OK] or row.record.late:
            flags = [s for s in row.statuses if s != Status.OK] + ["late"] * row.record.late
            self.lists[_FLAGGED].append(f"{row.name}: {'; '.join(flags)}")

    def page_names(self, row: Row, match: Match) -> list[str]:
        record, roster = row.record, self.roster
        platform, handed_in = record.platform, self.folder.handed_in(record)
        if roster.platform == "moodle":
            return self.moodle_names(row, match)
        name: str | None = f"{record.id}.html"
        if platform == "canvas":  # It copies a comment on group work to the other members.
            name = _canvas.feedback_name(record.name, record.lms_id, handed_in)
        elif roster.platform == "canvas" and any(k.startswith("canvas:") for k in self.matches):
            name = None  # Canvas takes a re-upload only for a file that it has received.
        elif platform == "brightspace":
            name = _brightspace.feedback_name(handed_in)
        elif platform == "moodle" and record.lms_id:
            name = _moodle.feedback_name(record.name, record.lms_id)
        return [name] if name else []

    def moodle_names(self, row: Row, match: Match) -> list[str]:
        """Newer Moodles find a group's feedback by the group's number, older by each member's."""
        record, roster = row.record, self.roster
        names = [
            _moodle.feedback_name(roster.cell(place, (roster.names or [0])[0]), roster.ids[place])
            for place in match.rows
            if int(roster.ids[place]) not in self.group_numbers  # It would reach that group.
        ]
        if match.how == BY_GROUP and record.lms_id:
            names.append(_moodle.feedback_name(record.name, record.lms_id))
        return names

    @functools.cached_property
    def group_numbers(self) -> set[int]:
        """Moodle's numbers for the groups, and those near them that the silent groups may have."""
        roster, records = self.roster, self.folder.records.values()
        groups = [r for r in records if self.matches[r.key].how == BY_GROUP]
        matched = {place for record in groups for place in self.matches[record.key].rows}
        silent = {
            tuple(roster.cell(place, column) for column in roster.groups)
            for place in set(roster.people) - matched
        }
        near = range(-len(silent), len(silent) + 1)
        return {int(r.lms_id) + step for r in groups if r.lms_id.isdecimal() for step in near}


def _reason_to_wait(row: Row) -> str:
    """Why the row's total, if it has one, may not be the last word."""
    marked = any(item.by_hand for item in row.steps + row.written)
    ungraded = not row.record.file and not marked
    if ungraded or {Status.PENDING, Status.RECHECK} & set(row.statuses):
        return f"{'; '.join(row.statuses)}. {' '.join(row.notes)}"
    return ""


def _zipped(pages: dict[str, str]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, page in pages.items():
            # With no date, the same pages give the same bytes.
            info = zipfile.ZipInfo(name)
            info.external_attr = 0o644 << 16
            archive.writestr(info, page.encode("utf-8", "replace"), zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _save(path: Path, data: bytes) -> None:
    if path.exists() and path.read_bytes() != data:
        print(f"Kept the earlier {path.name} as {set_aside(path, path.name + '.{}.bak').name}")
    write(path, data)
