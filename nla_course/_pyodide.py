"""What differs where Python runs in the browser, on Pyodide (see docs/site.md).

WebAssembly has no floating-point flags. So NumPy never warns of an overflow, ``np.errstate`` does
nothing, and `np.linalg` cannot report a breakdown; `restore_linalg_errors` mends the last of these.
There are no threads either, and an index has 32 bits, so counts must be of type `np.intp`.
"""

import logging
import sys
import time
from typing import Any

import numpy as np

IN_BROWSER = sys.platform == "emscripten"


def processor_time() -> float:
    """The clock of the checks' limits, in seconds of a desktop's processor.

    A browser tells only the time of day, and takes about three times as long over the same code.
    """
    return time.monotonic() / 3 if IN_BROWSER else time.process_time()


class _Flagging:
    """NumPy's LAPACK routines, made to signal a breakdown as the processor's flag would.

    A routine that breaks down fills its result with NaN and sets the flag "invalid", on which
    `np.linalg` has arranged for a call that raises the `LinAlgError`.
    """

    def __init__(self, routines: Any) -> None:
        self._routines = routines

    def __getattr__(self, name: str) -> Any:
        routine = getattr(self._routines, name)
        # Elimination hands on a NaN in its input, while the SVD fails to converge on one.
        eliminates = name.startswith(("inv", "solve", "cholesky"))
        if not (eliminates or name.startswith("svd")):
            return routine

        def flagging(*arguments: Any, **options: Any) -> Any:
            result = routine(*arguments, **options)
            first = result[0] if isinstance(result, tuple) else result
            if first.size and np.isnan(first).all() and np.geterr()["invalid"] == "call":
                handed_on = eliminates and not all(np.isfinite(a).all() for a in arguments)
                if callable(raise_error := np.geterrcall()) and not handed_on:
                    raise_error("invalid value", 8)
            return result

        return flagging


def restore_linalg_errors() -> None:
    """Make ``inv``, ``solve``, ``cholesky`` and ``svd`` raise `LinAlgError`, as on a desktop."""
    inner = sys.modules["numpy.linalg._linalg"].__dict__  # private, but the site pins its NumPy
    if not isinstance(inner["_umath_linalg"], _Flagging):
        inner["_umath_linalg"] = _Flagging(inner["_umath_linalg"])


def prepare() -> None:
    """Make this platform as like a desktop as it can be."""
    restore_linalg_errors()
    # Each kernel builds the font cache anew, and would announce it in a red box.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
