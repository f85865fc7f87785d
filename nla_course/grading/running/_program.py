"""The order of work for one notebook: its statements, and the places where a step is judged."""

import ast
import re
from collections.abc import Collection
from typing import NamedTuple

from nla_course._workspace._names import names_in
from nla_course.grading._outcome import step_name
from nla_course.grading.running._statements import Statement, statements


class Check(NamedTuple):
    """The place at which the student saw, or would have seen, the verdict of this test."""

    test: str


def program(
    cells: list[tuple[int, str, list[str]]], tests: Collection[str], demos: Collection[str]
) -> list[Statement | Check]:
    """From each code cell's number, its source, and the tests that it stands for."""
    parsed = statements([(number, source) for number, source, _ in cells if source])
    idle = _idle_demos(parsed, [number for number, source, _ in cells if source.strip() in demos])
    by_step = {step_name(test): test for test in tests}
    found: list[Statement | Check] = []
    for number, _, marked in cells:
        for statement in (s for s in parsed if s.cell == number and number not in idle):
            if not statement.calls_the_lab:
                found.append(statement)
            elif (named := re.search(r"""["'](\w+)["']""", statement.text)) and named[1] in by_step:
                found.append(Check(by_step[named[1]]))
        found += [Check(test) for test in marked if Check(test) not in found[-1:]]

    # A step whose check cell was deleted is judged after the cell that first defines it.
    for step, test in by_step.items():
        if Check(test) not in found:
            own = [s for s in found if isinstance(s, Statement)]
            if cell := next((s.cell for s in own if getattr(s.node, "name", "") == step), None):
                last = [s for s in own if s.cell == cell][-1]
                found.insert(found.index(last) + 1, Check(test))
    return found


def _idle_demos(parsed: list[Statement], demos: list[int]) -> set[int]:
    """The unchanged demonstrations that define nothing that the student's code needs.

    They take most of a lab's running time, so they are left out.
    """
    cells: dict[int, list[ast.stmt]] = {}
    for statement in parsed:
        if statement.node:
            cells.setdefault(statement.cell, []).append(statement.node)
    # A function may read a name that a later cell defines.
    own = [node for cell, nodes in cells.items() if cell not in demos for node in nodes]
    idle, wanted = set(), names_in([n for n in own if isinstance(n, ast.FunctionDef)]).needs
    for cell in sorted(cells, reverse=True):
        needs, gives, _ = names_in(cells[cell])
        if cell in demos and not gives & wanted:
            idle.add(cell)
        else:
            wanted |= needs
    return idle
