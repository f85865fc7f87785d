"""Each lesson is run once in a test process, however many tests look at it."""

import re
from contextlib import contextmanager
from functools import cache

import nbformat

from tools.lessons import LessonRun
from tools.notebooks import LESSONS

_PATHS = {path.stem: path for path in LESSONS}


def _cell(stem, cell_id):
    return next(cell for cell in nbformat.read(_PATHS[stem], 4).cells if cell.id == cell_id)


@cache
def lesson(stem):
    run = LessonRun(_PATHS[stem])
    for cell_id, asked in run.questions.items():
        # What a question holds back is not saved, so nbval cannot see a false claim in it.
        held = "".join(output.get("text", "") for output in asked.outputs)
        assert not re.search("NOT (above|below)", held), f"{cell_id}: {held}"
    return run


def printed(stem, cell_id):
    """The numbers that a cell has printed in the saved lesson, which nbval holds to a new run."""
    return [_numbers(line) for line in _cell(stem, cell_id).outputs[0].text.splitlines()]


def edited(stem, cell_id, old, new):
    """The variables after a cell in which a student has replaced `old` by `new`."""
    source = _cell(stem, cell_id).source
    assert source.count(old) == 1
    variables = dict(lesson(stem)[cell_id])
    exec(source.replace(old, new), variables)
    return variables


def readout_at(explorer, **values):
    """What an explorer says with its controls, named as in its `Scene`, at these values."""
    controls = explorer._scene.controls
    before = {name: controls[name].value for name in values}
    for name, value in values.items():
        controls[name].value = value
    words = explorer._words
    for name, value in before.items():
        controls[name].value = value
    return words


def numbers_at(explorer, **values):
    """The numbers in `readout_at`, in their order."""
    return _numbers(readout_at(explorer, **values))


def _numbers(text):
    words = text.replace("−", "-")
    found = re.findall(r"(?<![\w.])-?[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?", words)
    return [float(number.replace(",", "")) for number in found]


@contextmanager
def given(explorer, **values):
    """The explorer with other inputs, such as a typed matrix or another precision."""
    inputs = {name: explorer._inputs[name] for name in values}
    widgets = {name: getattr(control, "widget", control) for name, control in inputs.items()}
    before = {name: widget.value for name, widget in widgets.items()}
    for name, value in values.items():
        widgets[name].value = value
    try:
        yield explorer
    finally:
        for name, value in before.items():
            widgets[name].value = value


def solved(stem, cell_id):
    """The variables after the code in a workout's folded solution, run below its check cell."""
    variables = dict(lesson(stem)[f"{cell_id}-check"])
    exec(re.search(r"```python\n(.*?)```", _cell(stem, cell_id).source, re.S)[1], variables)
    return variables
