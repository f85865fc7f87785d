"""Which rows of a roster each submission belongs to. Where there is doubt, it belongs to none."""

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from nla_course.grading.records._folder import Record
from nla_course.grading.reports._roster import Roster

BY_ID, BY_GROUP, BY_NAME = "id", "group", "name"
_HALF_A_NAME = re.compile(
    r"(?i).*((first|given|last|family|sur|vor|nach|för|for|efter|etter|voor|achter)[ _]?n[a]+[mv]"
    r"|prénom|apellido|cognome|etunimi|sukunimi)|first$|last$"
)
_NOT_A_NAME = re.compile(r"lab\d*|\d+|final|submission")


@dataclass
class Match:
    """The `rows` that a submission is for and `how` that is known, or else the `doubt`."""

    rows: list[int] = field(default_factory=list)
    how: str = ""
    doubt: str = "no row fits"


def match_all(records: list[Record], roster: Roster, shared: int | None) -> dict[str, Match]:
    """A match for each record's key. Rows that agree in the column `shared` share their work."""
    finder = _Finder(roster, records)
    matches = {record.key: finder.find(record) for record in records}
    claims = defaultdict(list)
    for match in matches.values():
        for row in match.rows:
            claims[row].append(match)
    # "ann (1)" may be a later download of "ann", so the exact name does not settle which counts.
    copies = filter(None, (re.fullmatch(r"(name:.+?) ?\(\d+\)", key) for key in matches))
    twice = {key for copy in copies for key in (copy[0], copy[1])}
    settled = [match for key, match in matches.items() if match.how == BY_ID and key not in twice]
    for row, rivals in claims.items():
        sure = [match for match in rivals if any(match is other for other in settled)]
        for match in rivals:
            if len(rivals) > 1 and not (len(sure) == 1 and match is sure[0]):
                match.rows.remove(row)
                match.doubt = f"another submission also fits {roster.label(row)}"

    if shared is not None:
        teams = defaultdict(list)
        for row in roster.people:
            teams[_key(roster.cell(row, shared))].append(row)
        for name, members in teams.items():
            theirs = [match for match in matches.values() if set(match.rows) & set(members)]
            if name and len(theirs) == 1:
                theirs[0].rows += [row for row in members if row not in claims]
    return matches


class _Finder:
    def __init__(self, roster: Roster, records: list[Record]) -> None:
        self.roster = roster
        self.groups: dict[str, list[int]] = defaultdict(list)
        for row in roster.people:
            cells = [(roster.headings[c], roster.cell(row, c)) for c in roster.groups]
            # A 3 under "Group" also stands for "Group 3".
            for name in {_key(t) for h, cell in cells if cell for t in (cell, f"{h} {cell}")} - {
                ""
            }:
                self.groups[name].append(row)
        self.has_groups = any(_key(record.name) in self.groups for record in records)
        self.has_groups |= any(h.casefold() == "group" for h in roster.headings)
        self.identifiers = self._index(self._identifiers, str)
        self.names = [(fold, self._index(self._names, fold)) for fold in (str, _unaccented)]

    def find(self, record: Record) -> Match:
        roster, platform = self.roster, record.platform
        members = list(self.groups.get(_key(record.name), []))
        if platform == roster.platform and record.lms_id:
            return self._on_platform(record, members)
        if members:
            return Match(members, BY_GROUP)

        # Moodle's and Brightspace's numbers are their own, and stand in no class list.
        keys = [record.lms_id] if platform in ("canvas", "blackboard") else []
        keys += [record.name] if platform == "name" else record.name.split(" - ")[:-1]
        keys += [word for word in _words(record.name) if len(word) > 3 and re.search(r"\d", word)]
        by_id = {row for key in keys for row in self.identifiers.get(_identifier(key), ())}
        # What stands before a dash is an id, or else a part of the name.
        by_name = self._named(record.name.replace(" - ", " ")) or self._named(record.name)
        if by_id and by_name and not by_id & by_name:
            return Match(doubt="its number fits one row, and its name another")
        rows = sorted(by_id & by_name or by_id or by_name)
        if len(rows) > 1:
            return Match(doubt="it fits " + " and ".join(map(roster.label, rows)))
        if platform == "canvas" and not by_name and len(record.lms_id) < 4:
            return Match()  # So small a number may as well count the rows of the list.
        return Match(rows, BY_ID if by_id else BY_NAME)

    def _on_platform(self, record: Record, members: list[int]) -> Match:
        roster = self.roster
        rows = [row for row, number in roster.ids.items() if number == record.lms_id]
        if len(rows) > 1:
            return Match(doubt=f"the sheet has the id {record.lms_id} twice")
        if roster.platform == "canvas":
            if members and set(rows) <= set(members):
                return Match(members, BY_GROUP)
            # Excel rounds a long number, and writes it as 1.23457E+16.
            spoilt = [row for row in self._named(record.name) if not roster.ids[row].isdecimal()]
            if not rows and len(spoilt) == 1:
                return Match(spoilt, BY_NAME)
        else:
            # Moodle numbers groups and participants separately, so a number alone may mislead.
            theirs = {w for row in rows for c in roster.names for w in _words(roster.cell(row, c))}
            if members and not (theirs and theirs <= set(_words(record.name))):
                return Match(members, BY_GROUP)
            theirs |= {word for row in rows for word in _words(roster.cell(row, 0))[:-1]}
            if rows and self.has_groups and not theirs & set(_words(record.name)):
                return Match(doubt="no group has that name")
        return Match(rows, BY_ID, f"no row has the id {record.lms_id}")

    def _named(self, name: str) -> set[int]:
        words = _words(name.rpartition(" - ")[2])
        keys = ["".join(words), "".join(word for word in words if not _NOT_A_NAME.fullmatch(word))]
        found = (index.get(fold(key)) for fold, index in self.names for key in keys)
        return next(filter(None, found), set())

    def _index(
        self, keys: Callable[[], Iterator[tuple[int, str]]], fold: Callable[[str], str]
    ) -> dict[str, set[int]]:
        index = defaultdict(set)
        for row, key in keys():
            if key:
                index[fold(key)].add(row)
        return index

    def _columns(self) -> list[int]:
        roster = self.roster
        return list(range(max((len(roster.sheet.rows[row]) for row in roster.people), default=0)))

    def _is_half_a_name(self, column: int) -> bool:
        return bool(_HALF_A_NAME.match("".join(self.roster.headings[column : column + 1])))

    def _identifiers(self) -> Iterator[tuple[int, str]]:
        """User names, student numbers and mail addresses: single words that differ in all rows."""
        roster = self.roster
        for column in self._columns():
            cells = {row: cell for row in roster.people if (cell := roster.cell(row, column))}
            if len(set(cells.values())) == len(cells) and not self._is_half_a_name(column):
                for row, cell in cells.items():
                    if not re.search(r"[\s,]|^\d+\.\d+$", cell):
                        yield from ((row, _identifier(c)) for c in (cell, cell.split("@")[0]))

    def _names(self) -> Iterator[tuple[int, str]]:
        """Each row's name, from one column or two neighbours, with any of its words first."""
        roster = self.roster
        columns = self.roster.names or [c for c in self._columns() if c not in roster.groups]
        spans = [[column] for column in columns if not self._is_half_a_name(column)]
        for row, span in itertools.product(roster.people, [*spans, *itertools.pairwise(columns)]):
            words = _words(" ".join(roster.cell(row, column) for column in span))
            if len(span) <= len(words) < 10 and not re.search(r"\d", "".join(words)):
                for start in range(len(words)):
                    yield row, "".join(words[start:] + words[:start])


def _words(text: str) -> list[str]:
    """In lower case, without punctuation. Combining marks belong to their words."""
    text = unicodedata.normalize("NFKC", text).casefold()
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in text).split()


def _identifier(text: str) -> str:
    # Brightspace puts # before an id, and Excel drops the zeros at its start.
    return unicodedata.normalize("NFC", text).casefold().lstrip("#'0")


def _key(text: str) -> str:
    # The groups 1_12 and 11_2 stay apart.
    return re.sub(r"(?<=\D) | (?=\D)", "", " ".join(_words(text)))


def _unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
