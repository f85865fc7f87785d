"""The lines that have content, their cells, and the delimiter that gives them."""

import csv
import re
from itertools import islice
from statistics import mode

from nla_course.files.tables._cells import is_value
from nla_course.files.tables._table import numbered

#: What stands for the delimiter, and for a line end inside quotes. Decoded text holds neither.
GAP, BREAK = "\0", "\v"
ALIGNED, ONE_COLUMN = "  ", "\x1f"
SPACES = (" ", ALIGNED)
COMMENT = re.compile(r"\s*(#(?![A-ZÄÅÖÜ/0]+[!?]|N/A|NV\b)+|%+|//)\s*")

# In order of preference: a tab or semicolon is seldom there for any other reason.
_CANDIDATES = ["\t", ";", "|", ",", " ", ALIGNED, ONE_COLUMN]
_RUN_TOGETHER = re.compile(r"(?=.*\d)(?=.*[,;|\s])[-+−\d.,;|\seE]+")
_BLANK = re.compile(r'(?!-?\d)([\s,;|"]*+$|(?=[-=_+:|,;\s]*+$).*(---|===|___))')  # or a ruled line
_REMARK = re.compile(r"^([-+\d.,;\seE]*\d) +# .*")
_TAG = re.compile(r'[#%/]+[^\s#%/].*?[,;|\s] *[-"]?\d')
_OPEN_QUOTE = re.compile(r'(^|[,;|\t]) *"([^"]|"")*+$')


class Row:
    """A line's cells. Its `width` counts them up to the last one that is not empty."""

    def __init__(self, line: int, text: str, delimiter: str) -> None:
        self.line, self.cells = line, [c.strip() for c in with_gaps(text, delimiter).split(GAP)]
        self.width = max((j for j, cell in enumerate(self.cells, 1) if cell), default=0)
        self.text = " ".join(filter(None, self.cells))
        self.has_value = any(map(is_value, self.cells))


def by_column(rows: list[Row], width: int) -> list[list[str]]:
    return [[row.cells[j] for row in rows if j < len(row.cells)] for j in range(width)]


def with_gaps(line: str, delimiter: str) -> str:
    """`line` without its quotes, and with `GAP` between the cells."""
    if delimiter == ALIGNED:
        line, delimiter = re.sub(r"\s{2,}", "\t", line.strip()), "\t"
    if '"' not in line or len(line) > csv.field_size_limit():
        return GAP.join(line.split()) if delimiter == " " else line.replace(delimiter, GAP)
    line = line.replace("\t", " ").strip() if delimiter == " " else line
    return GAP.join(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))


def number_lines(text: list[str]) -> dict[int, str]:
    """The lines that are not blank, by number. One that opens a quoted cell runs to its end."""
    lines, remaining = {}, enumerate(text, 1)
    for n, line in remaining:
        odd = '"' in line and line.count('"') % 2
        if odd and _OPEN_QUOTE.search(line) and not COMMENT.match(line):
            for _, more in remaining:
                line += BREAK + more
                if more.count('"') % 2:
                    break
            else:
                raise ValueError(f"A quote on line {n} is never closed. The file may be cut off.")
        if line[-1:].isdigit() or not _BLANK.match(line):
            lines[n] = line
    return lines


def take_comments(lines: dict[int, str], notes: list[str]) -> dict[int, str]:
    """Remove the comments and return them. "#sun,9" is a row, if the first column holds text."""
    top = list(islice((n for n, line in lines.items() if not COMMENT.match(line)), 20))
    labelled = top and re.match(r'\s*([^\W\d]|"\D)', lines[top[len(top) // 2]])
    comments, rows = {}, []
    for n in [n for n, line in lines.items() if "#" in line or "%" in line or "//" in line]:
        if labelled and n > top[0] and COMMENT.match(lines[n]) and _TAG.match(lines[n]):
            rows.append(n)
        elif COMMENT.match(lines[n]):
            comments[n] = lines.pop(n)
        elif remarked := _REMARK.match(lines[n]):
            comments[n], lines[n] = "", remarked[1]
    if rows:
        notes.append(f"Kept {numbered('line', rows)}: a comment would have a space after its mark.")
    return comments


def sample(lines: dict[int, str]) -> dict[int, str]:
    """The first lines, and some that are spread over the rest; fewer if they are long."""
    size = min(max(6_000_000 // sum(map(len, islice(lines.values(), 150)), 1), 10), 150)
    spread = islice(lines, size, None, 2 * (len(lines) // 80) + 1)
    return {n: lines[n] for n in [*islice(lines, size), *islice(spread, size)]}


def find_delimiter(lines: dict[int, str], decimal: str | None, notes: list[str]) -> str:
    """The one that gives values under a header. `csv.Sniffer` is misled by decimal commas."""
    trials = {d: _try([Row(*item, d) for item in lines.items()], d) for d in _CANDIDATES}
    best = max(score for score, _ in trials.values())
    good = [d for d, (score, _) in trials.items() if score >= 0.8 * best > 0]
    headed = [d for d, (score, fits) in trials.items() if fits and score >= 0.45 * best]
    delimiter = (headed or good or [","])[0]
    if "," in good and ONE_COLUMN in good and "," not in headed:
        if decimal == ",":
            return ONE_COLUMN
        taken = "delimiters; decimal=','" if delimiter == "," else "decimal marks; delimiter=','"
        notes.append(f"The commas were taken for {taken} reads them the other way.")
    return delimiter


def _try(rows: list[Row], delimiter: str) -> tuple[float, bool]:
    """How many of the rows look like data, and whether a header fits them."""
    fewest = 1 if delimiter == ONE_COLUMN else 2
    data = [row for row in rows if len(row.cells) >= fewest and row.has_value]
    # Another delimiter shows in ",\t", or in "2,late" where most rows lack their last cell.
    late = fewest == 1 and any(re.match(r"[-\d.]+[,;\t]\s*[^\d\s]", row.text) for row in rows)
    if late or 2 * sum(row.cells[0].endswith((",", ";")) for row in data) >= len(data):
        return 0, False
    usual = mode(len(row.cells) for row in data)
    alike = [row for row in data if len(row.cells) == usual]
    above = rows[: rows.index(alike[0])][-1:]
    fits = any(max(alike[0].width, fewest) <= r.width <= usual and not _joined(r) for r in above)
    regular = len(alike) >= 0.8 * len(data) or delimiter not in SPACES
    return len(data) - sum(map(_joined, data)) / 2, fits and regular


def _joined(row: Row) -> bool:
    return any(_RUN_TOGETHER.fullmatch(cell) and not is_value(cell) for cell in row.cells)
