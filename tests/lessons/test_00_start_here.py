"""The numbers of the start page, against exact arithmetic."""

from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np

from tests.lessons.runs import lesson, printed, readout_at


def test_only_the_rearranged_formula_keeps_its_digits():
    rows = printed("00_start_here", "cancellation")
    for x, _, rearranged in rows:
        with localcontext(prec=60):
            exact = float((1 + Decimal(x) ** 2).sqrt() - 1)
        assert abs(rearranged - exact) < 1e-10 * exact  # it is printed to eleven digits
    last = lesson("00_start_here")["cancellation"]
    assert last["subtracted"] == 0
    assert abs(last["rearranged"] - exact) < 1e-15 * exact


def test_float_spacing():
    explorer = lesson("00_start_here").explorers["spacing"]
    assert "gap / x = 8.0e-04" in readout_at(explorer, x=1e4, kind=np.float16)
    error = float(10 * Fraction(3602879701896397, 2**55) - 1)
    words = readout_at(explorer, x=0.1, kind=np.float64)
    assert f"relative error = {error:.1e}    eps = {2.0**-52:.1e}" in words
