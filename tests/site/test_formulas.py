"""Where a displayed formula may break."""

import pytest

from tools.site.formulas import pieces


@pytest.mark.parametrize(
    "whole",
    [
        r"\frac{a \qquad b}{c}",
        r"\left\{ a \qquad b \right.",
        r"\begin{aligned} a \qquad b \\ c \end{aligned}",
        r"\{a\} \leftarrow b \quad c",
    ],
)
def test_a_formula_breaks_only_between_parts_that_can_stand_alone(whole):
    assert pieces(rf"x, \qquad {whole}\qquad\text{{and}} \qquad") == ["x,", whole, r"\text{and}"]
