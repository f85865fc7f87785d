"""The button for a student's own table, with a preview and controls for what is in doubt."""

import re
import tempfile
import weakref
from dataclasses import replace
from typing import IO, Any

import ipywidgets as widgets
import numpy as np
from numpy.typing import NDArray

from nla_course.explorers.toolkit._controls import _look, choice, plain_html
from nla_course.explorers.toolkit._uploads import AskingUpload, make_room, show
from nla_course.files import Table, read_table
from nla_course.files._encoding import decode, load
from nla_course.files.tables._sheets import open_workbook
from nla_course.files.tables._table import count, listing, quoted

_ROWS, _COLUMNS, _TICKS = 3, 30, 40
# Pixels that the panel may take in a laptop's window; more with tick boxes, less above an error.
_PANEL, _TICK_ROW, _ERROR = 134, 22, 44
_SMALL = "font-size:12px;line-height:1.4"
_CHOICES: dict[str, dict[str, Any]] = {
    "decimal": {"'.' as in 1,234.5": ".", "',' as in 1.234,5": ","},
    "dayfirst": {"True: day/month": True, "False: month/day": False},
    "header": {"True: names come first": True, "False: no names": False},
    "delimiter": {"','": ",", "';'": ";", "'|'": "|", "tab": "\t", "spaces": " "},
    "encoding": {
        name: name
        for name in ["utf-8", *(f"cp{n}" for n in (*range(1250, 1258), 850, 932)), "mac_roman"]
    },
}


class TableUpload(AskingUpload):
    """Its value is a `Table`; with `ticks`, only the columns that the student has ticked.

    There is a control for each argument of `read_table`. It is shown once a note or an error
    names that argument, which they do wherever the file leaves a doubt. The controls, the notes
    and the first rows share a panel of limited height, and the table comes without those notes.
    """

    def __init__(self, initial: Table, *, ticks: bool = False) -> None:
        self._table: Table | None = initial
        self._file: Any = None  # the upload, kept on disk to be read again with other options
        self._read_with: dict[str, Any] = {}
        # "As found" is not None, for which a dropdown would go blank.
        self._options = {"sheet": choice("sheet =", {"as found": ""})}
        for name, options in _CHOICES.items():
            self._options[name] = choice(f"{name} =", {"as found": "", **options})
        self._options["skip_lines"] = widgets.BoundedIntText(
            max=10**6, description="skip_lines =", **_look("160px")
        )
        self._options["missing"] = widgets.Combobox(
            description="missing =", continuous_update=False, **_look("300px")
        )
        self._asked: set[str] = set()
        self._more = _tick("all settings", False)
        self._more.observe(lambda _: self._show_options(), "value")
        self._preview = widgets.HTML(layout={"width": "100%", "margin": "0"})
        row = {"flex_flow": "row wrap", "width": "100%", "align_items": "center"}
        self._tick_row = widgets.Box(layout=row)
        parts = [*self._options.values(), self._preview, self._tick_row]
        self._panel = widgets.Box(parts, layout=row)
        self._ticking, self._ticks = ticks, dict[str, Any]()
        super().__init__("Your own table", [self._more, self._panel], self._options.values())
        self._show_options()

    def _open(self, content: bytes) -> None:
        if self._file is None:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._file.close)
        self._file.seek(0)
        self._file.write(content)
        self._file.truncate()
        self._read_with, self._asked = {}, set()
        try:
            sheets = book.names if (book := open_workbook(content)) else []
        except ValueError:  # read_table will say it again
            sheets = []
        self._options["sheet"].options = [("as found", ""), *((name, name) for name in sheets)]
        for name in ("sheet", *_CHOICES):
            self._options[name].index = 0
        self._options["skip_lines"].value, self._options["missing"].value = 0, ""
        self._set_ticks(None)

    def _make(self) -> Table:
        options = {name: control.value for name, control in self._options.items()}
        if self._file and options != self._read_with:
            self._read_with, self._table = options, None
            make_room()
            try:
                given = {name: value for name, value in options.items() if value != ""}
                table = read_table(self._file, **given | _marks(options["missing"]))
            except ValueError as error:
                self._ask(str(error), _first_lines(self._file))
                raise ValueError(f"{self._name}: {error}") from None
            make_room()
            self._table = replace(table, notes=())
            self._ask(" ".join(table.notes), _beside(_first_rows(table), table.notes))
        if self._table is None:
            raise ValueError(f"{self._name} could not be read.")
        return self._ticked(self._table) if self._ticking else self._table

    def _ask(self, remarks: str, preview: str) -> None:
        self._preview.value = preview
        self._asked |= {name for name in self._options if f"{name}=" in remarks}
        if codes := re.search(r"missing=\[(.*?)\]", remarks):
            typed = self._options["missing"]
            typed.options = [", ".join(filter(None, [typed.value, codes[1]]))]
            typed.placeholder = f"such as {codes[1]}"
        if self._table is None:
            self._set_ticks(None)
        self._show_options()

    def _show_options(self) -> None:
        room = _PANEL + _TICK_ROW * self._ticking - _ERROR * (self._table is None)
        self._panel.layout.max_height = f"{room}px"
        show(self._more, bool(self._file))
        for name, control in self._options.items():
            wanted = name in self._asked or (self._more.value and bool(self._file))
            if name == "sheet":
                wanted = len(control.options) > 2
            show(control, wanted or bool(control.value) or control.value is False)

    def _set_ticks(self, table: Table | None) -> None:
        for tick in self._ticks.values():
            self._forget(tick)
        names, useful = (table.columns, measurements(table)) if table else ([], [])
        self._ticks = {name: _tick(name, name in useful) for name in names[:_TICKS]}
        for tick in self._ticks.values():
            self._watch(tick)
        self._tick_row.children = list(self._ticks.values())

    def _ticked(self, table: Table) -> Table:
        if list(self._ticks) != table.columns[:_TICKS]:
            self._set_ticks(table)
        wanted = set(measurements(table)) - set(self._ticks)
        wanted |= {name for name, tick in self._ticks.items() if tick.value}
        names = [name for name in table.columns if name in wanted]
        if names == table.columns:
            return table
        left_out = listing(quoted(name) for name in table.columns if name not in wanted)
        return Table(names, table[names], table.labels, (*table.notes, f"Left out: {left_out}."))


def measurements(table: Table) -> list[str]:
    """The numeric columns, without a count of the rows and those that are mostly blank."""
    filled = (~np.isnan(table.values)).sum(axis=0)
    enough = np.sort(filled)[-2:].min(initial=len(table)) / 2
    names = [name for name, n in zip(table.columns, filled, strict=True) if n >= enough and n]
    if len(names) > 2 and any(not is_numbered(name) for name in [*names, *table.labels]):
        first = table[names[0]]
        counter = re.fullmatch(r"column 1|unnamed: 0|index|id|rownames|#|n[or]\.?", names[0], re.I)
        if counter and (first == first.round()).all() and np.unique(first).size == first.size:
            return names[1:]
    return names


def rows_to_draw(rows: int, most: int) -> NDArray[np.int64]:
    """At most `most` rows. Every second one could hide a pattern, so they are picked at random."""
    return np.sort(np.random.default_rng(0).permutation(rows)[:most])


def is_numbered(name: str) -> bool:
    """Whether a column had no name of its own."""
    return re.fullmatch(r"column \d+", name) is not None


def _marks(typed: str) -> dict[str, list[str | float]]:
    words = re.findall(r"[^\s;\[\]'\"]+", re.sub(r",(?!\d)|,$", " ", typed.replace("−", "-")))
    numbers = [float(w.replace(",", ".")) for w in words if re.fullmatch(r"-?\d+([.,]\d+)?", w)]
    return {"missing": [*words, *numbers]}


def _tick(label: str, value: bool) -> Any:
    # MathJax looks for formulas in a label, but takes \$ for a dollar sign.
    text = label[:24].replace("\\", "∖").replace("$", "\\$")
    return widgets.Checkbox(value, description=text, indent=False, **_look("auto"))


def _plain(text: str, longest: int) -> str:
    short = text if len(text) <= longest else text[: longest - 1] + "…"
    return plain_html(short.replace("\n", " "))


def _beside(preview: str, notes: tuple[str, ...]) -> str:
    """The preview, with the notes to its right. Those that ask for an answer come first."""
    if not notes:
        return preview
    ordered = sorted(notes, key=lambda note: not re.search(r"\w=", note))
    items = "".join(f"<li>{_plain(note, 500)}</li>" for note in ordered)
    return (
        '<div style="display:grid;grid-template-columns:fit-content(45%) 1fr;gap:12px">'
        f'{preview}<ul aria-live="polite" tabindex="0" style="{_SMALL};margin:0;padding-left:16px;'
        f'max-height:86px;overflow:auto;overflow-wrap:anywhere">{items}</ul></div>'
    )


def _first_rows(table: Table) -> str:
    columns = {
        name: [f"{x:.10g}".replace("nan", "NaN") for x in table.values[:_ROWS, j]]
        for j, name in enumerate(table.columns[:_COLUMNS])
    }
    columns |= {name: labels[:_ROWS] for name, labels in list(table.labels.items())[:_COLUMNS]}
    size = f"As read: {count(len(table), 'row')}, with text in italics."
    styles = [f"font-style:{'italic' if name in table.labels else 'normal'}" for name in columns]
    return _grid(size, [list(columns), *map(list, zip(*columns.values(), strict=True))], styles, 30)


def _first_lines(file: IO[bytes]) -> str:
    try:
        lines = decode(load(file), None, "text").text.split("\n", 12)[:12]
    except ValueError:
        return ""
    rows = [["line", "in the file"], *([str(n), line] for n, line in enumerate(lines, start=1))]
    return _grid("", rows, ["", "text-align:left;font-family:monospace"], 100)


def _grid(caption: str, rows: list[list[str]], styles: list[str], longest: int) -> str:
    def cell(tag: str, text: str, css: str) -> str:
        plain = _plain(text, longest)
        return f'<{tag} style="padding:0 14px 0 0;white-space:pre;{css}">{plain}</{tag}>'

    body = ""
    for i, row in enumerate(rows):
        cells = (cell("td" if i else "th", *pair) for pair in zip(row, styles, strict=True))
        body += f"<tr>{''.join(cells)}</tr>"
    return (
        f'<div style="overflow-x:auto;max-width:750px;{_SMALL}">'
        f'<table style="text-align:right"><caption style="text-align:left;white-space:nowrap">'
        f"{caption}</caption>{body}</table></div>"
    )
