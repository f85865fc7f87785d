"""What one cell holds: a number as people write it, a date, a time of day, a gap or a word."""

import calendar
import math
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Any

_MISSING = {"", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "nat", "null", "none", "nil", "missing"}
_MISSING |= {"<na>", "\\n", "n.d."}
_MISSING |= {"-", "--", "---", "–", "—", "−", ".", "..", "...", "…", "?", ":"}
_ERROR = re.compile(r"#(N/A|NV\b|[A-ZÄÅÖÜ/0]+[!?])", re.I)  # of a spreadsheet, in any language

_PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
#: A currency or a percent sign, a footnote as in 12[3], or one of Eurostat's flags as in "12 p".
SYMBOL = re.compile(r"^([-+(]?) ?[$€£¥₹] ?| ?([$€£¥₹%‰°]|kr|\[\w+\]| [bep]+)(?=\)?$)")
_TO_ASCII = str.maketrans("−–‐‑﹣－＋．，％’", "------+.,%'")
SWAP = str.maketrans(".,", ",.")
_RESPELLINGS = [
    (re.compile(r"""^'|^="(.*?)"?$"""), r"\1"),  # How a spreadsheet marks text.
    (SYMBOL, r"\1"),
    (re.compile(r" ?[×x*] ?10\^(?=[-+]?\d+$)|(?<=\d)[dD](?=[-+]\d+$)"), "e"),
    (re.compile(r"^\((.*)\)$|^(.*)-$"), r"-\1\2"),  # How accountants write a negative number.
]
_THOUSANDS = r"[1-9]\d{0,2}(?P<group>[, '])\d{3}(?:(?P=group)\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}"
_NUMBER = re.compile(rf"[-+]?(?:(?:\d+|{_THOUSANDS})(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")

_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?([ap]m)?", re.I)
_CLOCK = r"(?:(?:T|,? +)(?P<clock>\d\d?:\d\d.{0,24}))?"
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
# dateutil finds a date in almost anything, even "3", so a cell must first have one of these shapes.
_DATES = [
    re.compile(r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)\.?" + _CLOCK),
    re.compile(r"(?P<month>\d\d?)([-/.]) ?(?P<day>\d\d?)\2 ?(?P<year>\d{4}|\d\d)" + _CLOCK),
    re.compile(r"(?P<year>[12]\d{3})(?:[-/M](?P<month>\d\d?)|[- ]?Q(?P<quarter>[1-4]))"),
    re.compile(r"(?P<month>\d\d?)[-/](?P<year>[12]\d{3})"),
    re.compile(rf"(?i)\d\d?[- /]{_MONTH}[- /](?P<year>\d\d){_CLOCK}"),
    re.compile(rf"(?i)(?=.*\d{{4}}).{{0,20}}\b{_MONTH}\b.{{0,30}}"),
]


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or _ERROR.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    return kind_of(cell) != "text"


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """``"number"``, ``"date"`` or ``"time"`` if `cell` is one in some reading, else ``"text"``."""
    for kind, (read, ways) in READERS.items():
        if not all(math.isnan(read(cell, way)) for way in ways):
            return kind
    return "text"


def to_number(cell: str, decimal: str) -> float:
    """The value of `cell` with this decimal mark; NaN if it has none."""
    if not _PLAIN.fullmatch(cell):
        cell = cell.translate(_TO_ASCII)
        for pattern, replacement in _RESPELLINGS:
            cell = pattern.sub(replacement, cell)
    if decimal == ",":
        cell = cell.translate(SWAP)
    if not (match := _NUMBER.fullmatch(cell)):
        return math.nan
    value = float(cell.replace(match["group"] or ",", ""))
    return value if math.isfinite(value) else math.nan


def to_hours(cell: str, _way: None) -> float:
    """The hours since midnight; NaN if `cell` is not a time."""
    if not (match := _TIME.fullmatch(cell)):
        return math.nan
    hours, minutes, seconds, half = match.groups("")
    whole = int(hours) % 12 + 12 * (half.lower() == "pm") if half else int(hours)
    return whole + int(minutes) / 60 + float(seconds or 0) / 3600


def to_year(cell: str, dayfirst: bool) -> float:
    """The year plus the elapsed share of that year; NaN if `cell` is not a date."""
    try:
        moment = _to_moment(next(filter(None, (d.fullmatch(cell) for d in _DATES))), dayfirst)
        moment = moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (StopIteration, ValueError, OverflowError):
        return math.nan
    length = timedelta(days=365 + calendar.isleap(moment.year))
    return moment.year + (moment - datetime(moment.year, 1, 1)) / length


def _to_moment(match: re.Match[str], dayfirst: bool) -> datetime:
    parts, text = match.groupdict(), match[0]
    year = int(parts.get("year", 2000))
    if len(parts.get("year", "")) == 2:  # dateutil would pick the century by today's date.
        year += 1900 if year >= 69 else 2000
    if "month" in parts:
        month, day = int(parts["month"] or 3 * int(parts["quarter"]) - 2), int(parts.get("day", 1))
        month, day = (day, month) if dayfirst and match.re is _DATES[1] else (month, day)
        text = f"{date(year, month, day)} {parts.get('clock') or '00:00'}"
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    from dateutil import parser  # Few files need it, so `import nla_course` does not load it.

    with warnings.catch_warnings(action="ignore"):
        # A zone's name is ignored, so the machine's own plays no part. dateutil would turn GMT+1.
        text = re.sub("(GMT|UTC)(?=[-+])", "", text)
        moment = parser.parse(text, default=datetime(year, 1, 1), tzinfos=lambda _, at: at or 0)
    return moment.replace(year) if parts else moment


#: For each kind of value, the function that reads it and the ways in which it can be read.
READERS: dict[str, tuple[Callable[[str, Any], float], list[Any]]] = {
    "number": (to_number, [".", ","]),
    "time": (to_hours, [None]),
    "date": (to_year, [True, False]),
}
