"""Telling a table's rows of data from its names, units, totals and remarks."""

import re
from bisect import bisect
from itertools import filterfalse
from statistics import mode

from nla_course.files.tables._cells import is_missing, is_value
from nla_course.files.tables._lines import Row, by_column

NO_NUMBERS = (
    "No column of numbers was found, so this does not look like a table of data. "
    "If it is one, pass delimiter= and skip_lines=, and quote any text that holds the delimiter."
)
NO_ROWS = "The table has a header but no rows of data. The file may be cut off."
UNIT = re.compile(
    r"[\[(].*[\])]|[-%‰$€£1]?|°.?|deg ?[CF]?|units?:?|pp[mb]v?|years?|yr|days?|sec|min|h|rad|bar"
    r"|[yYmMdD]{2,4}([-/.][yYmMdD]{2,4})+|USD|EUR|dB|lbs?|in|ft|mph|count|\d+[sdnSDN]"
    r"|([kMGhdcmµμun]?(m|g|s|l|L|A|V|W|N|J|K|Pa|Hz|mol|Ω|h)\^?-?[23²³]?[/·* ]?){1,3}"
)
_SUMMARY = re.compile(
    r"(?i)((grand )?total[st]?|sum|summ[ae]|gesamt|mean|average|medel(värde)?|mittelwert)\W*"
)
_REMARK = re.compile(r".*: |[*©(]|(sources?|notes?|end|generated|exported)\b", re.I)


class Shape:
    """What a row of data looks like in this file, judged from a sample of rows."""

    def __init__(self, rows: list[Row]) -> None:
        valued = [row for row in rows if row.has_value]
        # Reversed, so that a tie between a title and the data goes to the data.
        self.length = mode([len(row.cells) for row in reversed(valued)] or [0])
        usual = [row for row in valued if len(row.cells) == self.length]
        columns = [[*filterfalse(is_missing, cells)] for cells in by_column(usual, self.length)]
        self.numeric = [j for j, c in enumerate(columns) if 2 * sum(map(is_value, c)) >= len(c) > 0]
        if not self.numeric:
            header_only = len(rows) == 1 and 1 < rows[0].width > len(rows[0].text.split()) / 3
            raise ValueError(NO_ROWS if header_only else NO_NUMBERS)
        self.width, self.filled = max(row.width for row in usual), sum(map(bool, columns))

    def tally(self, row: Row) -> tuple[int, int]:
        """How many values and how many words `row` has in the numeric columns."""
        cells = [row.cells[j] for j in self.numeric if j < len(row.cells)]
        values = sum(map(is_value, cells))
        return values, len(cells) - values - sum(map(is_missing, cells))

    def is_data(self, row: Row) -> bool:
        values, words = self.tally(row)
        return values > 0 and words == 0 and 2 * len(row.cells) > self.width

    def is_names(self, row: Row) -> bool:
        """Whether `row` spans the table and has words where the data has numbers."""
        spans = row.width >= min(2, self.filled) and 2 * sum(map(bool, row.cells)) >= self.filled
        over_row_names = len(row.cells) == self.width - 1 and not row.has_value
        return spans and (self.tally(row)[1] > 0 or over_row_names)

    def is_heading(self, row: Row) -> bool:
        """Whether `row` has a word for each of several numbers."""
        return self.tally(row)[1] == len(self.numeric) > 1

    def is_units(self, row: Row) -> bool:
        units = [cell for cell in row.cells if cell and UNIT.fullmatch(cell)]
        values, words = self.tally(row)
        dashes = set(row.cells) <= {"", "-"}  # The unit of a pure number.
        return dashes or (words > values and 2 * len(units) > sum(map(bool, row.cells)))

    def is_prose(self, body: list[Row], skipped: int, delimiter: str) -> bool:
        """Whether the "table" is only running text that has a number here and there."""
        wordy = (delimiter == " " and self.width > 5 * len(self.numeric)) or skipped > 3 * len(body)
        uneven = delimiter in (" ", ",") and len({len(row.cells) for row in body}) > 1
        misfits = sum(self.tally(row)[1] > 0 for row in body)
        return (wordy and len(body) < 3) or (uneven and 2 * misfits >= len(body))

    def find_header(self, rows: list[Row]) -> int | None:
        """The index of the header: the best row of names that stands above most of the data."""
        data = [i for i, r in enumerate(rows) if self.is_data(r) and len(r.cells) >= self.width]
        merits: dict[int, tuple[int, ...]] = {}
        for i, row in enumerate(rows[:-1]):
            above, (values, words) = bisect(data, i), self.tally(row)
            # A few rows that pass for data may be a preamble, such as "Samples,12".
            if not self.is_names(row) or (above and (values or above >= min(11, len(data) / 2))):
                continue
            set_off = row.line > rows[i - 1].line + 1
            anew = set_off and all(rows[j].cells != row.cells for j in merits)
            # Names differ from each other, while units and data often repeat.
            units = i - 1 in merits and (self.is_units(row) or 2 * len({*row.cells}) <= row.width)
            fit = row.width == self.width, all(row.cells[1 : self.width])
            merits[i] = above if anew else -above, not units, words > values, *fit, i
        return max(merits, key=merits.__getitem__, default=None)

    def is_footer(self, row: Row, previous: Row) -> bool:
        first, (values, words) = next(filter(None, row.cells)), self.tally(row)
        if is_value(first) or is_missing(first):
            return False
        set_off = row.line > previous.line + 1
        remark = set_off or _REMARK.match(row.text)
        word_for_number = 0 in self.numeric and row.cells[0]
        if values:
            misfit = len(row.cells) != len(previous.cells) and (words or set_off)
            return bool(_SUMMARY.fullmatch(first) or misfit or (remark and word_for_number))
        # One bare word under a column of labels is rather a row that was cut short.
        phrase = row.width == 1 and first.count(" ") > (0 if len(row.cells) < self.width else 5)
        return bool(_SUMMARY.fullmatch(first) or remark or word_for_number or phrase)


def numbers_are_names(rows: list[Row]) -> bool:
    """Whether the first row holds years, or 0, 1, 2, … as pandas writes, unlike the rest."""
    first, *rest = (list(filter(is_value, row.cells)) for row in rows)
    if not first or not rest or not all(re.fullmatch("[0-9]{1,4}", cell) for cell in first):
        return False
    if len(first) > 1 and first == [str(j) for j in range(len(first))]:
        return not rows[0].cells[0] or (len(first) > 2 and not "".join(rest[0]).isdecimal())
    years = all(1800 <= int(cell) <= 2200 for cell in first) and len(set(first)) == len(first)
    alike = [re.fullmatch(r"[12]\d{3}", cells[0]) for cells in rest if cells]
    return years and rows[0].width > 1 and not any(alike[: None if len(first) == 1 else 1])
