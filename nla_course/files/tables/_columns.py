"""From a table's rows to named columns of numbers and of text.

`numpy.loadtxt` splits the rows and converts the plain numbers. In any other column, each distinct
cell is read in every way that it can be meant. pandas would cost 36 MB of Binder's memory.
"""

import re
from collections import Counter
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nla_course.files.tables._cells import READERS, SWAP, SYMBOL, is_missing, kind_of, to_number
from nla_course.files.tables._layout import Layout
from nla_course.files.tables._lines import BREAK, by_column
from nla_course.files.tables._shape import NO_NUMBERS, UNIT
from nla_course.files.tables._table import Table, count, listing, numbered, quoted

_DATE_NAME = re.compile(r"date|datum|day|time|fecha", re.I)
_COMPACT_DATE = re.compile(r"([12]\d{3})(0[1-9]|1[0-2])([0-2]\d|3[01])")
_SHORT_YEAR = re.compile(r"\d\d?[-/. ]+\w+[-/. ]+\d\d(\D.*:.*)?")
# A single letter needs a space before it: "3A" is more often a label than a current.
_WITH_UNIT = re.compile(r"[-−\d.,]+(?: |(?=\D\D))([^-−\d\s.,$€£%]\S{0,9})")
_NO_LABEL = ("NA", "N/A", "#N/A", "NaN", "NULL")  # "None" and "Na" can be real labels.
_CODE = re.compile(r"-1|-9+|-0\.99+|-9+\.9+|99+(\.9+)?|-9900|-32768")
_WAYS = {".": "decimal points", ",": "decimal commas", True: "day/month", False: "month/day"}
_RESULTS = {"number": "plain numbers", "time": "hours", "date": "decimal years"}


class Readings:
    """Cells read both ways: with either decimal mark, or with the day or the month first.

    `needs` has for each way a cell that only it reads (2,5), and `unclear` is like 1,234.
    """

    def __init__(self, cells: list[str], kind: str, given: Any = None) -> None:
        read, ways = READERS[kind]
        ways = ways if given is None else [given]
        both = np.array([np.fromiter((read(cell, way) for cell in cells), float) for way in ways])
        self.values, self.either = dict(zip(ways, both, strict=True)), np.fmax.reduce(both)
        alone = zip(ways, np.isnan(both) < np.isnan(both[::-1]), strict=True)
        self.needs = {way: cells[found.argmax()] for way, found in alone if found.any()}
        self.unclear = next((cells[i] for i in np.flatnonzero(self.either > both.min(axis=0))), "")


class Converter:
    """Makes the `Table`. One column's spelling may settle a doubt about another's."""

    def __init__(
        self, layout: Layout, decimal: str | None, dayfirst: bool | None, marks: list[str | float]
    ) -> None:
        self.layout, self.marks, self.given = layout, marks, {"number": decimal, "date": dayfirst}
        self.names, self.notes = unique_names(layout.names), list[str]()
        columns = enumerate(by_column(layout.sample, len(self.names)))
        self.samples = {j: cells for j, cells in columns if j in layout.shape.numeric}
        cells = [*set(chain(*self.samples.values()))]
        self.needs = {kind: [*Readings(cells, kind).needs] for kind in READERS}
        # The file's decimal mark, unless it is in doubt. Semicolons go with decimal commas.
        self.mark = decimal or "".join(self.needs["number"]) or "." * (layout.delimiter != ";")

    def table(self, notes: list[str]) -> Table:
        columns = self._plain_numbers()
        rest = [j for j in range(len(self.names)) if j not in columns]
        step = len(self.names) // 9 + 1  # Strings take ten times the memory that the file does.
        for group in (rest[i : i + step] for i in range(0, len(rest), step)):
            for j, cells in zip(group, self._load(group, {}, dtype=object), strict=True):
                columns[j] = self._convert(self.names[j], cells)
        self.layout.lines.clear()  # Room for the matrix.
        named = [(name, columns[j], self.layout.names[j]) for j, name in enumerate(self.names)]
        numbers = {name: c for name, c, _ in named if isinstance(c, np.ndarray)}
        labels = {name: c for name, c, given in named if name not in numbers and (given or any(c))}
        empty = [name for name, values in numbers.items() if np.isnan(values).all()]
        if len(empty) == len(numbers):
            raise ValueError(" ".join(self.notes[-1:]) or NO_NUMBERS)
        given = {" ".join(name.split()) for name in self.layout.names}
        if any(given) and (renamed := [n for n in [*numbers, *labels] if n not in given]):
            notes.append(f"Blank or repeated names became {listing(map(quoted, renamed))}.")
        if empty := empty + [name for name, cells in labels.items() if not any(cells)]:
            notes.append(f"There are no values under {listing(map(quoted, empty))}.")
        if len(self.mark) == 2:
            notes.append("Both points and commas were read as decimal marks. Write times as 8:30.")
        notes += self.notes + _suspects(numbers)
        matrix = np.column_stack([*numbers.values()])
        if gaps := int(np.isnan(matrix).any(axis=1).sum()):
            notes.append(f"Values are missing (NaN) in {count(gaps, 'row')} of {len(matrix)}.")
        return Table(list(numbers), matrix, labels, tuple(notes))

    def _load(self, columns: list[int], swap: dict[int, Any], **options: Any) -> NDArray[Any]:
        """These columns, one in each row, from the lines as translated by `swap`."""
        lines, gap = self.layout.lines.values(), self.layout.gap.translate(swap)
        options |= {"delimiter": gap, "usecols": columns, "comments": None, "ndmin": 2}
        return np.loadtxt((x.translate(swap) for x in lines) if swap else iter(lines), **options).T

    def _plain_numbers(self) -> dict[int, Any]:
        """The columns that hold nothing but plain numbers and gaps."""
        # NumPy knows only the decimal point. Where that is not the mark, a point must stop it.
        swap = {".": {}, ",": SWAP}.get(self.mark, {ord("."): "\ufeff"})
        plain = [j for j, cells in self.samples.items() if not _is_compact(self.names[j], cells)]
        gappy = [j for j in plain if set(map(kind_of, self.samples[j])) != {"number"}]
        try:
            matrix = self._load(plain, swap, converters=dict.fromkeys(gappy, _plain_number))
        except ValueError:
            matrix = self._load(plain, swap, converters=_plain_number)
        codes = [to_number(m, self.mark) if isinstance(m, str) else m for m in self.marks]
        matrix[np.isin(matrix, codes)] = np.nan
        good = ~np.isinf(matrix).any(axis=1) & ~np.isnan(matrix).all(axis=1)
        return {j: matrix[i] for i, j in enumerate(plain) if good[i]}

    def _convert(self, name: str, column: list[str]) -> Any:
        """An array of numbers if most of the cells are of one kind, and else a list of strings."""
        seen: dict[str, int] = {}
        places = np.array([seen.setdefault(cell.strip(), len(seen)) for cell in column])
        texts = ["NA" if self._is_mark(cell) else cell.replace(BREAK, "\n") for cell in seen]
        del seen
        cells = self._respell(name, ["" if is_missing(cell) else cell for cell in texts])
        filled = np.array([bool(cell) for cell in cells])[places]
        if not filled.any() and len(set(texts) - {""}) == 1:  # An unused "comments" column is text.
            return np.full(len(places), np.nan)
        kinds = Counter(kind_of(cells[i]) for i in places[filled][:: filled.sum() // 500 + 1])
        kind = next((kind for kind in READERS if 2 * kinds[kind] > kinds.total()), None)
        if kind == "time" and any(kind_of(cell) != kind for cell in cells if cell):
            kind = None  # Scores such as 3:10 and 2:1 are no times.
        if kind is None and (first := next(filter(None, cells), ""))[:1].isdigit():
            self.notes.append(f"Column {quoted(name)} is text, with cells like {quoted(first)}.")
        if kind is None or (values := self._read(name, cells, kind)) is None:
            return ["" if texts[i] in _NO_LABEL else texts[i] for i in places]
        good = ((cells[i], values[i]) for i in np.flatnonzero(~np.isnan(values)))
        for cell, value in islice((x for x in good if kind != "number" or SYMBOL.search(x[0])), 1):
            short = " (two-digit years run from 1969 to 2068)" * bool(_SHORT_YEAR.fullmatch(cell))
            example = f"{quoted(cell)} is {value:.7g}{short}"
            self.notes.append(f"Column {quoted(name)} became {_RESULTS[kind]}: {example}.")
        if len(strays := np.flatnonzero(filled & np.isnan(values[places]))):
            lines = numbered("line", np.array(list(self.layout.lines))[strays])
            what = f"not a {kind} became NaN: {lines} ({quoted(cells[places[strays[0]]])})"
            self.notes.append(f"In column {quoted(name)}, what is {what}.")
        return values[places]

    def _is_mark(self, cell: str) -> bool:
        readings = {cell, to_number(cell, "."), to_number(cell, ",")} if self.marks else set()
        return not readings.isdisjoint(self.marks)

    def _respell(self, name: str, cells: list[str]) -> list[str]:
        """Rewrite values that only a whole column gives away: 20240131 and 12 kg."""
        if _is_compact(name, cells):
            return [_COMPACT_DATE.sub(r"\1-\2-\3", cell) for cell in cells]
        match = _WITH_UNIT.fullmatch(next(filter(None, cells), ""))
        if match and UNIT.fullmatch(unit := match[1]):
            bare = [cell.removesuffix(unit).strip() for cell in cells]
            if all(kind_of(cell) == "number" for cell in bare if cell):
                self.notes.append(f"The unit {quoted(unit)} was dropped in column {quoted(name)}.")
                return bare
        return cells

    def _read(self, name: str, cells: list[str], kind: str) -> Any:
        """The cells, read in the way that they or the other columns call for; None in a doubt."""
        own = Readings(cells, kind, self.given.get(kind))
        ways = [*own.needs] or self.needs[kind]
        mix = " and ".join(f"{_WAYS[way]} ({quoted(cell)})" for way, cell in own.needs.items())
        if not own.unclear and (len(own.needs) < 2 or kind == "number"):
            if len(own.needs) == 2:
                self.notes.append(f"Column {quoted(name)} mixes {mix}; both were accepted.")
            return own.either
        if kind == "number" and not own.needs:
            return own.values[self._guess_mark(name, cells, own.unclear)]
        if len(ways) == 1 or (not mix and re.match(r"\d+\.", own.unclear)):
            return own.values[ways[0] if len(ways) == 1 else True]  # Nobody writes month.day.year.
        doubt = f"cells mix {mix}" if mix else f"{own.unclear!r} can be day/month or month/day"
        option = "decimal" if kind == "number" else "dayfirst"
        advice = " or ".join(f"{option}={way!r}" for way in own.values)
        self.notes.append(f"Column {quoted(name)} was left as text: {doubt}. Pass {advice}.")
        return None

    def _guess_mark(self, name: str, cells: list[str], unclear: str) -> str:
        """The mark for a column that has only cells like 1,234, with a note unless it is sure."""
        delimiter = self.layout.delimiter  # Without semicolons, 776 beside 6,718 means thousands.
        point = delimiter == "," or (delimiter != ";" and any(map(str.isdecimal, cells)))
        guess = "." if point or "," not in unclear else ","
        mark = self.mark if len(self.needs["number"]) == 1 else guess
        if mark != self.mark or mark not in unclear:
            other = mark.translate(SWAP)
            taken, meant = (f"{to_number(unclear, way):g}" for way in (mark, other))
            doubt = f"{quoted(unclear)} was read as {taken}; pass decimal={other!r}"
            self.notes.append(f"In column {quoted(name)}, {doubt} if it means {meant}.")
        return mark


def _plain_number(cell: str) -> float:
    """NaN for a gap, and infinity for what needs a closer look."""
    try:
        return float(cell.replace("_", "?"))  # Python would take 1_0 for 10.
    except ValueError:
        return np.nan if is_missing(cell.strip()) else np.inf


def _is_compact(name: str, cells: list[str]) -> bool:
    dated = _DATE_NAME.search(name) is not None
    return dated and all(_COMPACT_DATE.fullmatch(cell) or is_missing(cell) for cell in cells)


def _suspects(columns: dict[str, NDArray[np.float64]]) -> list[str]:
    """Notes on numbers that may stand for something else: a missing value, or a date."""
    notes, codes = [], {}
    for name, column in columns.items():
        values = column[~np.isnan(column)]
        ends = (values.min().item(), values.max().item()) if len(values) else (0, 0)
        if re.search("date|datum", name, re.I) and all(10_000 <= end < 60_000 for end in ends):
            notes.append(f"If {quoted(name)} has a spreadsheet's day counts, format them as dates.")
        for code in (end for end in ends if ends[0] < ends[1] and _CODE.fullmatch(f"{end:.10g}")):
            rest = values[values != code]
            least, most = rest.min().item(), rest.max().item()
            far = (code < -9 and least - code > (most - least) / 2) or code > 2 * most > 0
            unlikely = code != -1 or (most > 1 and len(values) - len(rest) > 2)
            if far or (code < 0 <= least and unlikely):
                codes[f"{code:.10g}"] = f"{code:.10g} in {quoted(name)}"
    if codes:
        notes.append(
            f"Data or a mark for a missing value? {listing(codes.values())} stood apart from the "
            f"rest, and counted as data. Pass missing=[{', '.join(codes)}] to make NaN of them."
        )
    return notes


def unique_names(names: list[str]) -> list[str]:
    """`names` with a blank one numbered, and a repeated one counted."""
    given = [" ".join(name.split()) for name in names]
    taken, unique = set(given), dict[str, None]()
    for j, wanted in enumerate(given):
        name = stem = wanted or f"column {j + 1}"
        copies = 1
        while name in unique or (name != wanted and name in taken):
            name = f"{stem} ({(copies := copies + 1)})"
        unique[name] = None
    return list(unique)
