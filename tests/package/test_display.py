"""Typeset matrices and reported numbers."""

import numpy as np
import pytest

from nla_course import display


@pytest.fixture
def shown(monkeypatch):
    def show(*args, **kwargs):
        bundles = []
        monkeypatch.setattr(display, "display", lambda bundle, raw: bundles.append(bundle))
        display.show(*args, **kwargs)
        return bundles[0]

    return show


@pytest.mark.parametrize(
    ("value", "options", "text"),
    [
        ([[1, -0.0], [2.5, 100]], {}, "[1, 0; 2.5, 100]"),
        ([1, 1e-17], {}, "[1; 0]"),
        ([1, 1e-17], {"chop": False}, "[1; 1e-17]"),
        ([1, -2.5e-9], {}, "[1; -2.5e-9]"),
        ([1e-200, 2e-200], {}, "[1e-200; 2e-200]"),
        ([1 / 6, np.pi], {"fractions": True}, "[1/6; 3.1416]"),
        ([1 - 2j, 0.5j, -1j, 3], {}, "[1-2i; 0.5i; -i; 3]"),
        ([np.inf, np.nan, 1], {}, "[inf; nan; 1]"),
        (120.0, {"digits": 0}, "120"),
        (np.arange(100), {}, "[0; 1; 2; 3; ⋮; 98; 99]"),
    ],
)
def test_entries(shown, value, options, text):
    assert shown(x=value, **options)["text/plain"] == f"x = {text}"


def test_zeros_are_dimmed_and_powers_typeset(shown):
    latex = shown({"A^T": [[0, 1e-9, 2.1e-9, 1]]})["text/latex"]
    assert r"{\color{gray}0} & 10^{-9} & 2.1\cdot 10^{-9} & 1" in latex


@pytest.mark.parametrize("value", ["text", np.zeros((2, 2, 2))])
def test_what_is_no_matrix_is_refused(value):
    with pytest.raises(ValueError, match="x is not a number"):
        display.show(x=value)


def test_a_false_claim_is_printed_as_false(capsys):
    display.report("e", np.nan, above=1, below=2)
    assert "(NOT above 1, NOT below 2)" in capsys.readouterr().out
