"""Finding the table in a file from a sample, and cutting away the lines that are not its rows."""

import re
from itertools import pairwise, takewhile

from nla_course.files.tables import _lines
from nla_course.files.tables._lines import COMMENT, GAP, SPACES, Row, with_gaps
from nla_course.files.tables._shape import NO_NUMBERS, NO_ROWS, Shape, numbers_are_names
from nla_course.files.tables._table import numbered, quoted


class Layout:
    """The `lines` that are rows, a `sample` of them, and `names` that may be blank or repeated."""

    def __init__(
        self, text: list[str], delimiter: str | None, decimal: str | None, header: bool | None
    ) -> None:
        lines, notes, end = _lines.number_lines(text), list[str](), len(text)
        text.clear()  # Each form of the file is let go as soon as the next one is made.
        self.lines, self.notes, self.comments = lines, notes, _lines.take_comments(lines, notes)
        if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[min(lines)], re.I)):
            delimiter = delimiter or declared[1]
            del lines[min(lines)]
        sample = _lines.sample(lines)
        self.delimiter = delimiter or _lines.find_delimiter(sample, decimal, notes)
        rows = list(map(self._row, sample))
        self.shape = shape = Shape(rows)
        start = shape.find_header(rows) if header is None else 0
        if start is None:
            start = next((i for i, row in enumerate(rows) if shape.is_data(row)), 0)
            if header := numbers_are_names(rows[start:]):
                notes.append(f"Line {rows[start].line} gave the names; header=False makes it data.")
        title, (top, *below) = rows[:start], rows[start:]
        heading = "" if header is False else lines.pop(top.line)
        names = self._header(top, heading, below) if heading else self._names_in_comments(top)
        self.names = names or [""] * shape.length
        if self.comments:
            notes.append(f"Skipped comments on {numbered('line', self.comments)}.")
        self._skip(title, "above the table")
        if heading and title and title[0].width == top.width > 1:
            notes.append(f"Pass header=True if line {title[0].line} holds the column names.")
        upward = pairwise(map(self._row, reversed(lines)))
        footer = [row for row, _ in takewhile(lambda pair: shape.is_footer(*pair), upward)]
        self._skip(footer[::-1], "below the table")
        self.sample = [row for row in rows if row.line in lines]
        if shape.is_prose(self.sample, len(title + footer), self.delimiter):
            raise ValueError(NO_NUMBERS)
        self._even_out(heading, end)

    def _row(self, n: int) -> Row:
        return Row(n, self.lines[n], self.delimiter)

    def _skip(self, rows: list[Row], where: str) -> None:
        if rows:
            lines = numbered("line", (row.line for row in rows))
            self.notes.append(f"Skipped {lines} {where} ({quoted(rows[0].text)}).")
        for row in rows:
            del self.lines[row.line]

    def _header(self, top: Row, heading: str, rows: list[Row]) -> list[str]:
        if rows and (self.shape.is_units(rows[0]) or self.shape.is_heading(rows[0])):
            self._skip([rows.pop(0)], "under the header")
        if not rows:
            raise ValueError(NO_ROWS)
        # R writes a name or a count before each row, and nothing above them in the header.
        counted = [row.cells[0] for row in rows[:2]] in (["0", "1"], ["1", "2"], ["1"])
        shift = len(top.cells) == self.shape.width - 1 and (counted or 0 not in self.shape.numeric)
        if not shift and (self.delimiter not in SPACES or len(top.cells) == self.shape.length):
            return top.cells
        self.notes.append(f"Line {top.line} has not one name for each column: check the columns.")
        return ["", *top.cells] if shift else self._names_above([heading], rows[0])

    def _names_in_comments(self, first: Row) -> list[str]:
        """Names that line up with the columns, or one for each as `numpy.savetxt` writes them."""
        above = {n: x for n, x in self.comments.items() if n < first.line and re.search(r"\w", x)}
        texts, spaced = ["", *above.values()][-2:], self.delimiter in SPACES
        if spaced or not re.match("%|#[,;|]", texts[-1]):  # The mark may be a name: "% fat,y".
            texts = [COMMENT.sub(lambda mark: " " * len(mark[0]), x, count=1) for x in texts]
        row = Row(0, texts[-1], self.delimiter)
        names = row.cells if row.width == self.shape.width and self.shape.is_names(row) else []
        if spaced:
            names = self._names_above(texts, first) or self._names_above(texts[1:], first) or names
        if not names:
            advice = f"pass header=True if line {first.line} has their names"
            self.notes.append(f"The columns were numbered; {advice}.")
            return []
        if spaced:  # Any sentence of the right length would fit.
            self.notes.append(f"The names come from a comment; skip_lines={max(above)} drops them.")
        del self.comments[max(above)]
        return names

    def _names_above(self, texts: list[str], row: Row) -> list[str]:
        """The words that stand over each cell of `row`, if each phrase stands over just one."""
        phrase, line = r"\S+(?: \S+)*", self.lines[row.line].expandtabs()
        cells = [c.span() for c in re.finditer(phrase if self.delimiter != " " else r"\S+", line)]
        names = [""] * len(cells)
        for text in map(str.expandtabs, texts):
            taken = -1
            for name in re.finditer(phrase, text):
                over = [j for j, (a, b) in enumerate(cells) if a < name.end() and name.start() < b]
                if len(over) != 1 or over[0] == taken:
                    return []
                names[taken := over[0]] += f" {name[0]}"
        return names if sum(map(bool, names)) > 1 else []

    def _even_out(self, heading: str, end: int) -> None:
        """Put `gap` between the cells. Look closely where one is lacking, or after a blank line."""
        lines, shape, width = self.lines, self.shape, len(self.names)
        spaced = self.delimiter in SPACES
        self.gap = gap = GAP if spaced or any('"' in x for x in lines.values()) else self.delimiter
        short, repeats, first, last = [], [], min(lines), max(lines)
        for n, line in lines.items():
            if gap == GAP:
                lines[n] = with_gaps(line, self.delimiter)
            if lines[n].count(gap) == width - 1 and n - 1 in lines and line != heading:
                continue
            row = Row(n, line, self.delimiter)
            if line.strip() == heading.strip() and not shape.is_data(row):
                repeats.append(row)
            elif n > first and n - 1 not in lines and shape.is_heading(row):
                self.notes.append(f"Another table starts on line {n}: skip_lines={n - 1} reads it.")
                self.lines = {m: text for m, text in lines.items() if m < n}
                break
            elif row.width > width or (spaced and len(row.cells) < width and n < last):
                raise ValueError(
                    f"Line {n} has {row.width} cells where the table has {width} columns: "
                    f"{quoted(row.text)}. Write NA for a missing value and put quotes around "
                    "text that holds the delimiter, or pass delimiter= or skip_lines=."
                )
            elif len(row.cells) < min(width, shape.length):
                short.append(n)
            lines[n] += gap * (width - len(row.cells))
        self._skip(repeats, "inside the table")
        if short == [end] and len(lines) > 1:
            raise ValueError(f"The file seems cut off: line {end} is short. Complete or delete it.")
        if short:
            self.notes.append(f"Too few cells on {numbered('line', short)}, filled up with NaN.")
