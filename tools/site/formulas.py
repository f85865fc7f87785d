r"""A Sphinx extension that lets a narrow screen break a displayed formula at each ``\qquad``."""

import re
from typing import Any

from docutils import nodes

_MARK = re.compile(r"\\(?:qquad|begin|end|left|right)\b|\\.|[{}]")
_DEPTH = {"{": 1, r"\begin": 1, r"\left": 1, "}": -1, r"\end": -1, r"\right": -1}


def pieces(formula: str) -> list[str]:
    r"""The formula, parted at each ``\qquad`` that no brace, bracket or environment holds."""
    found, depth, start = [], 0, 0
    for mark in _MARK.finditer(formula):
        depth += _DEPTH.get(mark[0], 0)
        if mark[0] == r"\qquad" and depth == 0:
            found.append(formula[start : mark.start()])
            start = mark.end()
    return [piece.strip() for piece in [*found, formula[start:]] if piece.strip()]


def _part(_app: Any, page: nodes.document) -> None:
    for block in list(page.findall(nodes.math_block)):
        if len(parts := pieces(block.astext())) > 1 and not block["number"]:
            blocks = (nodes.math_block(part, part, **block.attributes) for part in parts)
            block.replace_self(nodes.container("", *blocks, classes=["nla-pieces"]))


def setup(app: Any) -> None:
    app.connect("doctree-read", _part)
