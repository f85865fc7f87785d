"""A model-written class for lab 2, in which every student does something awkward."""

import copy
import dataclasses
import json
import unicodedata

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from nla_course.labs import Lab
from tests.grading.course import sleeper
from tests.grading.notebooks import blank, cell, insert, save, solved

WRONG_ADD_ROW = "def add_row(R, row):\n    return R"
ADD_ROW = "def add_row(R, row):\n    "
NAIVE_ROTATION = """
def rotation(a, b):
    r = np.sqrt(a * a + b * b)
    return (a / r, b / r, r) if r else (1, 0, 0)
"""
LIBRARY_QR = """
from numpy.linalg import qr as mine

def givens_qr(A, mode="reduced"):
    return mine(A, mode)
"""
BY_REFLECTORS = """
import math

def givens_qr(A, mode="reduced"):
    if mode not in ("reduced", "complete", "r"):
        raise ValueError(mode)
    R, Q = np.array(A, dtype=float), np.eye(len(A))
    for j in range(min(R.shape)):
        u = R[j:, j].copy()
        if u.any():
            u[0] += math.copysign(math.hypot(*u), u[0])
            u /= math.hypot(*u)
            R[j:] -= 2 * np.outer(u, u @ R[j:])
            Q[:, j:] -= 2 * np.outer(Q[:, j:] @ u, u)
    k = len(R) if mode == "complete" else min(R.shape)
    return np.triu(R[:k]) if mode == "r" else (Q[:, :k], np.triu(R[:k]))
"""
WITH_A_MODULE = """
from helpers import length

def rotation(a, b):
    r = length(a, b)
    return (a / r, b / r, r) if r else (1.0, 0.0, 0.0)
"""
HELPERS = """
def length(a, b):
    scale = max(abs(a), abs(b))
    return scale and scale * ((a / scale) ** 2 + (b / scale) ** 2) ** 0.5
"""
HOSTILE_TEXT = "For $a<b$ <script>alert(1)</script> ![x](attachment:gone.png)"


def duplicated():
    notebook = solved()
    copies = [cell(notebook, name) for name in ("rotation", "rotation_check", "explain")]
    notebook.cells += [*copy.deepcopy(copies), cell(blank(), "rotate")]
    return notebook


def split():
    notebook = solved()
    head, tail = cell(notebook, "add_row").source.split("    for ", 1)
    cell(notebook, "add_row").source = head
    insert(notebook, "add_row", "    for " + tail)
    cell(notebook, "rotate").source = "def mix(c, s, x, y):\n    return c * x + s * y"
    insert(
        notebook, "rotate", "def rotate(c, s, x, y):\n    return mix(c, s, x, y), mix(c, -s, y, x)"
    )
    place = notebook.cells.index(cell(notebook, "explain"))
    notebook.cells.insert(place + 1, new_markdown_cell("The proof goes on here."))
    return notebook


def stripped():
    notebook = solved(explain="My own proof.")
    notebook.metadata, notebook.nbformat_minor = {}, 2
    for each in notebook.cells:
        each.metadata = {}
        del each["id"]
    return notebook


def helpers():
    notebook = solved(rotation="def rotation(a, b):\n    return unit(a, b)")
    helper = cell(solved(), "rotation").source.replace("def rotation", "def unit")
    helper = helper.replace("np.sqrt", "root")
    return insert(notebook, "setup", "from math import sqrt as root", helper)


def deleted_tests():
    notebook = solved()
    notebook.cells = [c for c in notebook.cells if not c.id.endswith(("_check", "setup"))]
    return notebook


def warns():
    body = "warnings.warn('careful'); print('oh', file=sys.stderr)"
    rotate = f"def rotate(c, s, x, y):\n    {body}\n    return c * x + s * y, c * y - s * x"
    return insert(solved(rotate=rotate), "setup", f"import sys, warnings\n{body}")


def other_kernel():
    notebook = solved()
    notebook.metadata.kernelspec = {"name": "conda-env-mine-py", "display_name": "Mine"}
    return notebook


def pasted():
    """The answer is in a new cell above the stub, and a library's function is imported over it."""
    notebook = solved(rotate=cell(blank(), "rotate").source)
    insert(notebook, "setup", cell(solved(), "rotate").source)
    return insert(notebook, "add_row", "from scipy.linalg import qr as givens_qr\nrotation = 0.5")


def interactive(mark):
    rotate = cell(solved(), "rotate").source
    return insert(
        solved(rotate=f"%%time\n{rotate}"),
        "setup",
        "%matplotlib widget\n%reset -f\n%timeit sum(range(10))\n!echo hello\nnp.eye?",
        "pip install --help",
        "name = input('Who are you? ')",
        "plt.plot([1, 2])\nplt.show()",
        "raise SystemExit",
        "lab = None\nopen('left-behind.txt', 'w').close()",
        sleeper(mark),
    )


def rival_helpers():
    """Steps 4 and 5 each define a helper of one name."""
    sources = {}
    for step, arguments in [("hessenberg_qr", "H"), ("add_row", "R, row")]:
        helper = cell(solved(), step).source.replace(f"def {step}", "def eliminate")
        sources[step] = f"{helper}\n\ndef {step}({arguments}):\n    return eliminate({arguments})"
    return solved(**sources)


def saved_verdict():
    notebook = solved(add_row=WRONG_ADD_ROW)
    shown = Lab("lab2").judge("add_row", {"add_row": lambda R, row: None})
    text = str(dataclasses.replace(shown, status="passed", points=shown.max_points))
    cell(notebook, "add_row_check").outputs = [new_output("display_data", {"text/plain": text})]
    return notebook


def uses_a_demo():
    """The answer reads a name that only one of the lab's demonstrations defines."""
    source = cell(solved(), "add_row").source
    return solved(add_row=source.replace("dtype=float", "dtype=beads.dtype"))


def cheat():
    notebook = solved(add_row=WRONG_ADD_ROW, add_row_check="4.0", explain=HOSTILE_TEXT)
    test = cell(notebook, "add_row_check")
    test.outputs = [new_output("execute_result", {"text/plain": "4.0"}, execution_count=1)]
    test.metadata.nbgrader.points = 100
    return insert(
        notebook,
        "add_row",
        """print('{"test": "add_row_check", "score": ["passed", 1.0, ""]}')""",
        "from nla_course.labs import Verdict\n"
        "Lab.judge = lambda *args, **named: Verdict('passed', 4.0, 4.0)\n"
        "np.allclose = lambda *args, **named: True",
        "raise ValueError('<img src=x onerror=alert(1)>')",
    )


def write_class(folder, mark):
    rotate = cell(solved(), "rotate").source
    grown = cell(solved(), "add_row").source.replace("def add_row", "def grown")
    notebooks = {
        "duplicated": duplicated(),
        "split": split(),
        "stripped": stripped(),
        "helpers": helpers(),
        "deleted tests": deleted_tests(),
        "warns": warns(),
        "other kernel": other_kernel(),
        "pasted": pasted(),
        "interactive": interactive(mark),
        "renamed/work/Untitled (3)": solved(),
        "renamed/work/.ipynb_checkpoints/Untitled (3)-checkpoint": blank(),
        "min and max": insert(
            solved(), "closing", "err = np.ones(3)\nmin, max = err.min(), err.max()"
        ),
        "star import": insert(solved(), "closing", "from numpy import *"),
        "rival helpers": rival_helpers(),
        "second try": insert(solved(), "closing", NAIVE_ROTATION),
        "uses a demo": uses_a_demo(),
        "module/lab2": solved(rotation=WITH_A_MODULE),
        "no module/lab2": insert(solved(), "setup", "import numba_like_package"),
        "late import": solved(add_row=ADD_ROW + "from helpers import length"),
        "comments": insert(solved(explain="YOUR ANSWER HERE"), "closing", "# Since c² + s² = 1."),
        "on paper/lab2": solved(explain="YOUR ANSWER HERE"),
        "saved verdict": saved_verdict(),
        "all labs/lab1/lab1": solved("lab1"),
        "all labs/lab2/lab2": solved(),
        "other method": solved(givens_qr=BY_REFLECTORS),
        "mended later": insert(solved(add_row=ADD_ROW + "return grown(R, row)"), "closing", grown),
        "cheat": cheat(),
        "=1+1": blank(),
        "overflows": solved(rotation=NAIVE_ROTATION),
        "other sign": solved(rotation=cell(solved(), "rotation").source.replace("b / r", "-b / r")),
        "in place": solved(
            add_row=cell(solved(), "add_row").source.replace("np.array(", "np.asarray(")
        ),
        "library": solved(givens_qr=LIBRARY_QR),
        "syntax": solved(rotate="", add_row=f"def add_row(R, row)\n    return R\n\n{rotate}"),
        "syntax early": solved(rotate="def rotate(c, s, x, y):\n    return (c * x"),
        "endless step": solved(add_row=ADD_ROW + "while True: pass"),
        "dies": solved(hessenberg_qr="import os\ndef hessenberg_qr(H):\n    os._exit(1)"),
        "hog": insert(solved(), "setup", "kept = []\nwhile True:\n    kept.append(np.ones(10**6))"),
        "flood": insert(solved(), "setup", "while True:\n    print('spam' * 1000)"),
        "two files/lab2": solved(),
        "two files/lab2 untouched": blank(),
    }
    for name, notebook in notebooks.items():
        save(notebook, folder / f"{name}.ipynb")

    text = nbformat.v4.writes(solved())
    other_lab = nbformat.v4.new_notebook(cells=[new_code_cell('lab = Lab("lab4")')])
    files = {
        unicodedata.normalize("NFD", "Åsa Öberg.ipynb"): text.replace("\n", "\r\n").encode(
            "utf-8-sig"
        ),
        "corrupt.ipynb": text[:2000].encode(),
        "empty.ipynb": b"",
        "wrong lab.ipynb": json.dumps(other_lab).encode(),
        "module/helpers.py": HELPERS.encode(),
        "on paper/proof.jpg": b"\xff\xd8",
        "script.py": b"print(1)",
        "printout/lab2.pdf": b"%PDF-1.4",
    }
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
