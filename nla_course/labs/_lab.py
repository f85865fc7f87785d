"""The object through which a notebook, or a grader, reaches the checks of one lab."""

import importlib
import io
import os
import sys
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from nla_course.checking._steps import Step
from nla_course.checking._verdict import Verdict
from nla_course.labs._stand_ins import Judgement

_NAMES = ("lab1", "lab2", "lab3", "lab4", "lab5", "lab6")
_SEED_VARIABLE = "NLA_COURSE_SEED"


class Lab:
    """The checks of one lab.

    Parameters
    ----------
    name : str
        ``"lab1"`` to ``"lab6"``.

    Attributes
    ----------
    name : str
    steps : mapping of str to Step
        The steps in their order, by the grade id of their answer cell.

    Examples
    --------
    >>> lab = Lab("lab2")
    >>> def rotate(c, s, x, y):
    ...     return x, y
    >>> verdict = lab.judge("rotate", {"rotate": rotate})
    >>> verdict.status, verdict.points
    ('failed', 0.0)
    """

    def __init__(self, name: str) -> None:
        if name not in _NAMES:
            raise ValueError(f"there is no lab {name!r}; the labs are {', '.join(_NAMES)}")
        self.name = name
        self.steps: Mapping[str, Step] = MappingProxyType(
            {
                step.function: step
                for step in importlib.import_module(f"{__package__}._{name}").STEPS
            }
        )

    def __repr__(self) -> str:
        return f"Lab({self.name!r})"

    def check(self, step: str) -> None:
        """Show the verdict on the calling notebook's answer to ``step``, on the visible cases.

        Nothing that the answer does makes this raise.
        """
        from IPython.display import display  # slow to import, and a grader has no need of it

        display(self.judge(step, sys._getframe(1).f_globals))

    def score(self, step: str) -> float:
        """The points for the calling notebook's answer to ``step``, hidden cases included.

        The hidden cases are drawn from the integer in the environment variable
        ``NLA_COURSE_SEED``, or from 0 if it is not set.
        """
        text = os.environ.get(_SEED_VARIABLE) or "0"
        try:
            seed = int(text)
        except ValueError:
            raise ValueError(f"{_SEED_VARIABLE} must be an integer, not {text!r}") from None
        return self.judge(step, sys._getframe(1).f_globals, seed).points

    def ready(self, *steps: str) -> bool:
        """Whether the calling notebook's answers to ``steps`` get the ordinary cases right.

        If not, print which step is awaited. This guards the cells that put an answer to use.
        """
        judgement = Judgement(self.steps, sys._getframe(1).f_globals, None)
        for step in steps:
            if awaited := judgement.awaited(self._known(step)):
                print(f"This cell waits for step {judgement.number(awaited)}, `{awaited}`.")
                return False
        return True

    @staticmethod
    def show_figure(alt: str) -> None:
        """Like ``plt.show()``, with ``alt`` as the text for those who cannot see the figure."""
        import matplotlib.pyplot as plt
        from IPython.display import Image, display

        png = io.BytesIO()
        plt.savefig(png, format="png", dpi=100, facecolor="white", bbox_inches="tight")
        plt.close()
        data, metadata = Image(png.getvalue(), alt=alt)._repr_mimebundle_()
        display({**data, "text/plain": alt}, metadata=metadata, raw=True)

    def judge(self, step: str, namespace: Mapping[str, Any], seed: int | None = None) -> Verdict:
        """Judge the answer to ``step`` that ``namespace`` holds.

        Parameters
        ----------
        step : str
            A key of ``steps``.
        namespace : mapping
            The student's global variables.
        seed : int, optional
            Draws hidden cases, which are tried after the visible ones.

        Returns
        -------
        Verdict
            With all the points if every case passes, half of them if only awkward cases fail that
            are not the step's very subject, and otherwise none. If the answer calls an earlier
            step that fails, it is also judged with a right version of that step, and the better
            result counts. The namespace is left as it was.
        """
        return Judgement(self.steps, namespace, seed).verdict(self._known(step))

    def _known(self, step: str) -> str:
        if step not in self.steps:
            raise ValueError(f"{self.name} has no step {step!r}; it has {', '.join(self.steps)}")
        return step
