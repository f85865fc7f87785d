"""The small edits that undo common slips in numerical code, each with the slip's description."""

import ast
import copy
import math
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from nla_course.checking._pitfalls import fill, pitfalls

_SIGN = "A sign is wrong."
_OFF_BY_ONE = "An index, a slice or a count is off by one."
_LOOP_BOUND = "The range of a loop is off by one, so it starts or stops in the wrong place."
_TRANSPOSE = "A transpose is missing, or is one too many."
_OUTER = (
    "An outer product is needed. For a 1-D array `.T` does nothing, so `u @ v.T` is a number and "
    "`u * v.T` a vector: use `np.outer`."
)
_AXES = "Rows and columns are mixed up in an index or a slice."
_AXIS = "An operation runs along the wrong axis, or lacks its `axis`."
_SIZE = "A size is taken from the wrong axis: m, n and min(m, n) are mixed up."
_ORDER = "Two operands, arguments or results stand in the wrong order."
_POWER = "A square or a square root is missing, or is one too many."
_SLICE = "A slice takes the wrong part of an array."
_BRACKETS = "Brackets are missing, so the operations are done in the wrong order."
_PRODUCT = "`*` multiplies entry by entry and `@` multiplies matrices: one stands for the other."
_DIVISION = "A multiplication and a division are mixed up."
_STRICT = "A comparison treats equality wrongly: `>` against `>=`, or `<` against `<=`."
_REVERSED = "A comparison or a condition is the wrong way round."
_TOO_MUCH = "With 0 for {} the cases pass: a term does not belong, or is counted twice."
_SVD_SIZE = (
    "The SVD has the wrong size: the full one has square U and Vᵀ, the reduced one only "
    "min(m, n) vectors in each. See `full_matrices`."
)
_SHARED = "A name or a slice shares memory with an array that then changes: copy it."
_INDENT = "A statement is indented wrongly: it is inside a loop or a branch that it should follow."

_OPERATORS: dict[type, list[tuple[Any, str]]] = {
    ast.Add: [(ast.Sub, _SIGN)],
    ast.Sub: [(ast.Add, _SIGN)],
    ast.Mult: [(ast.Div, _DIVISION), (ast.MatMult, _PRODUCT), (ast.Pow, _POWER)],
    ast.Div: [(ast.Mult, _DIVISION)],
    ast.MatMult: [(ast.Mult, _PRODUCT)],
    ast.FloorDiv: [(ast.Div, "`//` rounds down, where `/` is needed.")],
    ast.And: [(ast.Or, "`and` and `or` are mixed up.")],
    ast.Or: [(ast.And, "`and` and `or` are mixed up.")],
    ast.Gt: [(ast.GtE, _STRICT), (ast.Lt, _REVERSED), (ast.LtE, _REVERSED)],
    ast.GtE: [(ast.Gt, _STRICT), (ast.LtE, _REVERSED), (ast.Lt, _REVERSED)],
    ast.Lt: [(ast.LtE, _STRICT), (ast.Gt, _REVERSED), (ast.GtE, _REVERSED)],
    ast.LtE: [(ast.Lt, _STRICT), (ast.GtE, _REVERSED), (ast.Gt, _REVERSED)],
    ast.Eq: [(ast.NotEq, _REVERSED)],
    ast.NotEq: [(ast.Eq, _REVERSED)],
}
_LOOKALIKES = [
    ("min", "max"),
    ("argmin", "argmax"),
    ("minimum", "maximum"),
    ("sum", "mean"),
    ("log", "log10"),
    ("cos", "sin"),
    ("any", "all"),
    ("all", "mean"),
    ("triu", "tril"),
    ("zeros", "ones"),
    ("hstack", "vstack"),
    ("hstack", "column_stack"),
    ("array", "column_stack"),
]
_TAKE_COUNTS = ("range", "arange", "vander", "zeros", "eye", "reshape")
_SIZE_NAMES = ("m", "n", "k", "r", "rank", "steps", "rows", "cols")
_SIDES = [{"m", "n"}, {"rows", "cols"}, {"i", "j"}]

# A template is an expression in X, the node that it replaces.
_WRAPPERS = [
    ("X.T", _TRANSPOSE),
    ("-X", _SIGN),
    ("np.abs(X)", "An absolute value is missing, so negative numbers are mishandled."),
    ("X ** 2", _POWER),
    ("np.sqrt(X)", _POWER),
    ("2 * X", "A factor of 2 is missing."),
    ("np.diag(X)", "A vector is used as if it were a diagonal matrix, or the reverse."),
    ("X[:, None]", "A 1-D array is broadcast along the rows where the columns are meant."),
]
# A keyword, the functions that take it, the values to try, and the slip.
_KEYWORDS: list[tuple[str, str, list[Any], str]] = [
    ("axis", "norm sum mean max min argmin argmax cumsum stack reduce", [0, 1], _AXIS),
    ("full_matrices", "svd", [False, True], _SVD_SIZE),
    ("increasing", "vander", [True], "`np.vander` gives falling powers unless told otherwise."),
    ("side", "apply_householder", ["right", "left"], "A reflection acts from the wrong side."),
]

# The rank of an edit: the lower, the more it says and the sooner it is tried. To copy comes before
# the other wrappers, which copy too, and to remove a statement before the edits that may only
# disarm it. A blunt edit may mend by the way, and names no cause.
PITFALL, SHARP, _REMOVAL, _NUDGE, _WRAP, _VARIABLE, BLUNT = range(7)
_Change = tuple[int, str, Any]  # rank, slip, and what takes the place of a node or a block


@dataclass
class Edit:
    rank: int
    slip: str
    line: int
    # What holds a node or a block, its field or place there, and what to put in it.
    _swaps: list[tuple[Any, Any, Any]]

    @contextmanager
    def applied(self) -> Iterator[None]:
        places = [(o if isinstance(o, list) else vars(o), key) for o, key, _ in self._swaps]
        before = [slots[key] for slots, key in places]
        try:
            for (slots, key), (*_, new) in zip(places, self._swaps, strict=True):
                slots[key] = new
            with warnings.catch_warnings(action="ignore"):  # the compiler's, about odd code
                yield
        finally:
            for (slots, key), old in zip(places, before, strict=True):
                slots[key] = old


def edits(function: ast.FunctionDef, up_to: int = BLUNT) -> Iterator[Edit]:
    """Every edit of one place, of all the places in a line that read alike, and of one pitfall."""
    names = [node for node in ast.walk(function) if isinstance(node, ast.Name)]
    variables = [argument.arg for argument in function.args.args]
    variables += [node.id for node in names if isinstance(node.ctx, ast.Store)]
    variables = list(dict.fromkeys(variables))
    copies, indices = _working_copies(function), _indices(function)
    loops = [node for node in ast.walk(function) if isinstance(node, ast.For)]
    counters = [loop.target.id for loop in loops if isinstance(loop.target, ast.Name)]
    repeated: dict[tuple[Any, ...], list[tuple[int, Any]]] = defaultdict(list)
    for parent, field, owner, key, node in _places(function):
        if isinstance(node, list):
            for line, (rank, slip, block) in _block_changes(node):
                yield Edit(rank, slip, line, [(owner, key, block)])
            continue
        text = ast.unparse(node) if isinstance(node, ast.expr) else str(id(node))
        changes = [*_changes(node, parent, field, variables), *_stale(node, copies)]
        if (text, id(node)) in indices:
            slip = f"The index `{text}` is not the one that is meant."
            others = sorted({*(other for other, _ in indices), *counters} - {text})
            changes += [(_WRAP, slip, fill(other)) for other in others]
        for i, (rank, slip, new) in enumerate(changes):
            if rank > up_to:
                continue
            swap = owner, key, _placed(new, node)
            where = () if rank == PITFALL else (node.lineno, text, i)
            repeated[rank, slip, *where].append((node.lineno, swap))
            yield Edit(rank, slip, node.lineno, [swap])
    for (rank, slip, *_), places in repeated.items():
        if len(places) > 1:
            if len({line for line, _ in places}) > 1:
                slip = f"{slip} The same change is needed in another line."
            yield Edit(max(rank, SHARP), slip, places[0][0], [swap for _, swap in places])


def _indices(function: ast.FunctionDef) -> list[tuple[str, int]]:
    """The text and the identity of each single index."""
    indices = [node.slice for node in ast.walk(function) if isinstance(node, ast.Subscript)]
    singles = [single for index in indices for single in getattr(index, "elts", [index])]
    simple = ast.Name | ast.BinOp | ast.Constant
    return [(ast.unparse(single), id(single)) for single in singles if isinstance(single, simple)]


def _working_copies(function: ast.FunctionDef) -> list[tuple[str, ast.Name]]:
    """Each argument, with the variables that are first made from it and later written into."""
    nodes, arguments = list(ast.walk(function)), [argument.arg for argument in function.args.args]
    parts = [node for node in nodes if isinstance(node, ast.Subscript)]
    written = {_root(node) for node in parts if isinstance(node.ctx, ast.Store)}
    return [
        (source.id, target)
        for node in function.body
        if isinstance(node, ast.Assign)
        for target in ast.walk(node.targets[0])
        if isinstance(target, ast.Name) and target.id in written
        for source in ast.walk(node.value)
        if isinstance(source, ast.Name) and source.id in {*arguments} - {target.id}
    ]


def _stale(node: Any, copies: list[tuple[str, ast.Name]]) -> Iterator[_Change]:
    for argument, target in copies:
        if isinstance(node, ast.Name) and node.id == argument and node.lineno > target.lineno:
            slip = f"The argument `{argument}` is used where `{target.id}` is meant."
            yield SHARP, slip, _but(node, id=target.id)


def _places(parent: ast.AST) -> Iterator[tuple[ast.AST, str, Any, Any, Any]]:
    """Each block, statement and expression, with its parent and the slot that holds it."""
    for field, value in ast.iter_fields(parent):
        if field in ("annotation", "returns", "msg", "exc"):
            continue
        many = isinstance(value, list)
        if many and value and isinstance(value[0], ast.stmt):
            yield parent, field, parent, field, value
        for index, node in enumerate(value if many else [value]):
            if isinstance(node, ast.expr | ast.stmt):
                yield parent, field, value if many else parent, index if many else field, node
            if isinstance(node, ast.AST) and not isinstance(node, ast.JoinedStr | ast.arguments):
                yield from _places(node)


def _placed(new: Any, old: ast.AST) -> Any:
    if not hasattr(new, "lineno"):
        ast.copy_location(new, old)
    return ast.fix_missing_locations(new)


def _but(node: Any, **fields: Any) -> Any:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _called(node: Any) -> str:
    """The last name of the function that a node calls, if it is a call."""
    function = getattr(node, "func", None)
    return getattr(function, "attr", "") or getattr(function, "id", "")


def _exchanges(items: list[Any]) -> Iterator[list[Any]]:
    for i in range(len(items) - 1):
        yield [*items[:i], items[i + 1], items[i], *items[i + 2 :]]
    if len(items) == 4:  # two pairs, as in (c, s, x, y), or the axes of a reshape
        yield [*items[2:], *items[:2]]


def _changes(node: Any, parent: Any, field: str, variables: list[str]) -> Iterator[_Change]:
    for slip, meant in pitfalls(node):
        if isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
            yield PITFALL, slip, meant
        elif isinstance(meant, ast.Subscript):
            yield PITFALL, slip, _but(meant, ctx=node.ctx)
    is_view = isinstance(node, ast.Name | ast.Subscript | ast.Attribute)
    if is_view and isinstance(parent, ast.Assign) and field == "value":
        yield PITFALL, _SHARED, fill("X.copy()", X=node)
    for op, slip in _OPERATORS.get(type(getattr(node, "op", None)), []):
        yield SHARP, slip, _but(node, op=op())
    if isinstance(node, ast.stmt):
        yield from _statement_changes(node)
        return
    if isinstance(node, ast.Tuple) and len(node.elts) <= 4:
        # To exchange two names where they are given can hide a slip where they are used.
        rank = _VARIABLE if field == "targets" and "shape" in ast.unparse(parent.value) else _NUDGE
        for order in _exchanges(node.elts):
            yield rank, _AXES if field == "slice" else _ORDER, _but(node, elts=order)
    if isinstance(node, ast.Subscript):
        yield from _index_changes(node)
    if isinstance(node, ast.Name) and node.id in variables and field != "targets":
        for other in variables:
            if other != node.id and isinstance(node.ctx, ast.Load):
                slip = f"The wrong variable is used: `{node.id}` stands where another is meant."
                rank = _VARIABLE
                if {node.id, other} in _SIDES:
                    rank, slip = SHARP, f"`{node.id}` and `{other}` are mixed up."
                yield rank, slip, _but(node, id=other)
    if isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
        yield from _value_changes(node, variables)
        yield from _changes_by_role(node, parent, field, variables)


def _statement_changes(node: ast.stmt) -> Iterator[_Change]:
    if isinstance(node, ast.Break):
        yield SHARP, "`break` ends a loop that should go on with its next turn.", ast.Continue()
    elif isinstance(node, ast.AugAssign):
        yield _NUDGE, "A value is added to, not replaced.", ast.Assign([node.target], node.value)
    elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name | ast.Subscript):
        for op in (ast.Add, ast.Sub) if getattr(node.value, "value", None) != 0 else ():
            slip = "A value is overwritten where it should be accumulated."
            yield _NUDGE, slip, ast.AugAssign(node.targets[0], op(), node.value)
    elif isinstance(node, ast.For):
        backwards = _but(node, iter=fill("[*X][::-1]", X=node.iter))
        yield SHARP, "A loop runs in the wrong direction, so the order is wrong.", backwards


def _index_changes(node: ast.Subscript) -> Iterator[_Change]:
    index = node.slice
    if getattr(node.value, "attr", "") == "shape":
        for template in "X[0]", "X[1]", "X[-1]", "min(X)":
            yield SHARP, _SIZE, fill(template, X=node.value)
    indices = index.elts if isinstance(index, ast.Tuple) else [index]
    yield _NUDGE, _AXES, _but(node, slice=ast.Tuple([ast.Slice(), *indices], ast.Load()))
    if isinstance(indices[-1], ast.Slice):
        last = ast.Tuple([ast.Constant(...), indices[-1]], ast.Load())
        yield _NUDGE, "A slice cuts the wrong axis.", _but(node, slice=last)
    for i, single in enumerate(indices):
        single = single.elts[0] if isinstance(single, ast.List) and single.elts else single
        if not isinstance(single, ast.Slice):
            for part in ast.Slice(upper=single), ast.Slice(lower=single):
                sliced = ast.Tuple([*indices[:i], part, *indices[i + 1 :]], ast.Load())
                slip = "A colon is missing: one index stands where a slice is meant."
                yield _WRAP, slip, _but(node, slice=sliced)
    if isinstance(node.ctx, ast.Load):
        yield BLUNT, "Only a part of an array is used where all of it is needed.", node.value


def _value_changes(node: Any, variables: list[str]) -> Iterator[_Change]:
    match node:
        case ast.BinOp(left, op, right):
            if isinstance(op, ast.Mult | ast.MatMult):
                yield SHARP, _OUTER, fill("np.outer(X, Y)", X=left, Y=right)
                if isinstance(left, ast.BinOp) and isinstance(left.op, ast.Mult):  # 2 * u @ u.T
                    outer = fill("np.outer(X, Y)", X=left.right, Y=right)
                    yield SHARP, _OUTER, _but(left, right=outer)
            if isinstance(op, ast.Sub | ast.Div | ast.MatMult):
                slip = _SIGN if isinstance(op, ast.Sub) else _ORDER
                yield _NUDGE, slip, _but(node, left=right, right=left)
            if isinstance(right, ast.BinOp):
                yield SHARP, _BRACKETS, _but(right, left=_but(node, right=right.left))
            if isinstance(left, ast.BinOp):
                yield SHARP, _BRACKETS, _but(left, right=_but(node, left=left.right))
            extra = _POWER if isinstance(op, ast.Pow) else "A term or a factor does not belong."
            yield _WRAP, extra, left
            yield BLUNT, extra, right
        case ast.UnaryOp(op, operand):
            yield SHARP, _REVERSED if isinstance(op, ast.Not | ast.Invert) else _SIGN, operand
        case ast.Compare(ops=[op]):
            for other, slip in _OPERATORS.get(type(op), []):
                yield SHARP, slip, _but(node, ops=[other()])
        case ast.Attribute(value, "T"):
            yield SHARP, _TRANSPOSE, value
        case ast.Slice(lower, upper):
            if lower or upper:
                yield _NUDGE, _SLICE, _but(node, lower=upper, upper=lower)
                yield _WRAP, _SLICE, ast.Slice()
            if lower and upper:
                yield _WRAP, _SLICE, _but(node, upper=None)
        case ast.Call():
            yield from _call_changes(node, variables)


def _call_changes(node: ast.Call, variables: list[str]) -> Iterator[_Change]:
    name = _called(node)
    for pair in _LOOKALIKES:
        if name in pair:
            other = pair[1 - pair.index(name)]
            field = "attr" if isinstance(node.func, ast.Attribute) else "id"
            slip = f"`{name}` is not the function that is needed."
            yield SHARP, slip, _but(node, func=_but(node.func, **{field: other}))
    if name in ("dot", "matmul", "inner") and len(node.args) == 2:
        yield SHARP, _OUTER, fill("np.outer(X, Y)", X=node.args[0], Y=node.args[1])
    for keyword, functions, values, slip in _KEYWORDS:
        if name in functions.split():
            others = [given for given in node.keywords if given.arg != keyword]
            for value in values:
                given = ast.keyword(keyword, ast.Constant(value))
                yield SHARP, slip, _but(node, keywords=[*others, given])
    for given in node.keywords:
        others = [keyword for keyword in node.keywords if keyword is not given]
        slip = f"The argument `{ast.unparse(given)}` does harm."
        yield PITFALL if given.arg == "dtype" else _NUDGE, slip, _but(node, keywords=others)
    if len(node.args) > 1 and name != "range":
        slip = f"The last argument of `{name}` is wrong, or is one too many."
        yield _VARIABLE, slip, _but(node, args=node.args[:-1])
    if name in ("argmax", "argmin") and node.args:
        for start in variables:
            rest = fill(f"F(X[{start}:]) + {start}", F=node.func, X=node.args[0])
            yield _NUDGE, f"`{name}` also searches the entries that are finished.", rest
    if name == "bincount":
        slip = "`np.bincount` stops at the largest value that occurs. Give it a `minlength`."
        for size in (ast.Name(variable, ast.Load()) for variable in variables):
            for template in "X", "X * X":
                given = ast.keyword("minlength", fill(template, X=size))
                yield PITFALL, slip, _but(node, keywords=[given])
    if name == "len" and node.args:
        for template in "X.shape[1]", "X.shape[-1]", "min(X.shape)":
            yield SHARP, _SIZE, fill(template, X=node.args[0])
    for order in _exchanges(node.args):
        yield _NUDGE, _ORDER, _but(node, args=order)
    inner = node.args[:1] or ([node.func.value] if isinstance(node.func, ast.Attribute) else [])
    if inner and name != "range":
        slip = _POWER if name == "sqrt" else f"`{name}` is applied where it does not belong."
        yield _WRAP, slip, inner[0]


def _changes_by_role(node: Any, parent: Any, field: str, variables: list[str]) -> Iterator[_Change]:
    """Edits that depend on whether the value serves as an index, a constant or an operand."""
    constant: Any = node.value if isinstance(node, ast.Constant) else None
    counts = _called(parent) in _TAKE_COUNTS and field == "args"
    indexes = isinstance(parent, ast.Slice) or field == "slice" or field == "elts"
    indexes = indexes and not isinstance(constant, float)
    if isinstance(node, ast.Slice | ast.Tuple | ast.Starred) or field == "func":
        return
    if counts or indexes or type(constant) is int:
        slip = _LOOP_BOUND if _called(parent) == "range" else _OFF_BY_ONE
        rank = _NUDGE
        if not (counts or indexes):
            rank, slip = _WRAP, f"The constant {constant} is wrong."
        yield rank, slip, fill("X + 1", X=node)
        yield rank, slip, fill("X - 1", X=node)
    if isinstance(constant, int | float) and not (counts or indexes):
        for value in {0, 10 * constant, constant / 10, 2 * constant, constant / 2} - {constant}:
            slip = f"The constant {constant} is wrong." if value else _TOO_MUCH.format(constant)
            yield _WRAP, slip, ast.Constant(value)
        for name in variables:
            slip = f"The constant {constant} stands where `{name}` is meant."
            yield _VARIABLE, slip, fill(name)
    if isinstance(constant, float) and round(constant, 2) == round(math.pi, 2):
        yield PITFALL, "π is cut to a few digits. Use `np.pi`.", ast.Constant(math.pi)
    if isinstance(constant, int | float) and constant >= 50:
        yield PITFALL, f"{constant} stands where `np.inf` is meant.", ast.Constant(math.inf)
    if type(constant) is int and constant >= 10:
        slip = f"The number {constant} is hard-coded, and should come from the arguments."
        for name in variables[:4]:
            for template in "{}", "len({})", "{}.shape[-1]", "{}.max() + 1":
                yield _NUDGE, slip, fill(template.format(name))
    is_operand = field in ("left", "right", "args", "elts", "comparators") or (
        field == "value" and not isinstance(parent, ast.Expr | ast.Subscript | ast.keyword)
    )
    is_module = isinstance(node, ast.Name | ast.Attribute) and _root(node) not in variables
    # To negate a size would pass for a repair, since `reshape` works out any negative one.
    is_size = counts or isinstance(getattr(parent, "op", None), ast.FloorDiv)
    if is_operand and not (is_size or is_module or isinstance(node, ast.Constant)):
        yield _NUDGE, _SHARED, fill("X.copy()", X=node)
        for template, slip in _WRAPPERS:
            yield _NUDGE if template == "X.T" else _WRAP, slip, fill(template, X=node)
    if is_operand and isinstance(node, ast.BinOp) and not is_size:
        for other in variables:
            yield _VARIABLE, f"A factor `{other}` is missing.", fill(f"X * {other}", X=node)
    sizes = [name for name in variables if name in _SIZE_NAMES]
    if (counts and isinstance(node, ast.BinOp | ast.Name)) or getattr(node, "id", "") in sizes:
        for size in sizes:
            yield _WRAP, _SIZE, fill(f"min(X, {size})", X=node)
    if is_operand and isinstance(node, ast.Name) and node.id in {*variables} - {*sizes}:
        for size in sizes:
            for template in f"X[:{size}]", f"X[:, :{size}]", f"X[{size}:]":
                slip = f"A slice is missing: all of `{node.id}` is used where a part is meant."
                yield _VARIABLE, slip, fill(template, X=node)
    if isinstance(node, ast.Call) and is_operand:
        slip = f"`{_called(node)}` returns several things, and the tuple is used as if it were one."
        for template in "X[0]", "X[1]":
            yield _WRAP, slip, fill(template, X=node)
    if isinstance(node, ast.Call) and _called(node) in ("argmax", "argmin"):
        for other in variables:
            slip = f"`{_called(node)}` of a slice counts from the slice's start: add the offset."
            yield _NUDGE, slip, fill(f"X + {other}", X=node)


def _root(node: Any) -> str:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return getattr(node, "id", "")


def _block_changes(block: list[Any]) -> Iterator[tuple[int, _Change]]:
    for i, first in enumerate(block):
        before, after = block[:i], block[i + 1 :]
        if isinstance(first, ast.For | ast.While | ast.If) and len(first.body) > 1:
            *body, last = first.body
            yield last.lineno, (_NUDGE, _INDENT, [*before, _but(first, body=body), last, *after])
        if isinstance(first, ast.For | ast.While):
            slip = "A variable is not reset in each turn of the loop, so old values pile up."
            for start in (statement for statement in before if isinstance(statement, ast.Assign)):
                loop = _but(first, body=[start, *first.body])
                yield start.lineno, (_NUDGE, slip, [*before, loop, *after])
            if len(first.body) > 1:
                slip = "A variable is set afresh in each turn of the loop. Set it once, before."
                head, loop = first.body[0], _but(first, body=first.body[1:])
                yield head.lineno, (_NUDGE, slip, [*before, head, loop, *after])
        if not isinstance(first, ast.Return):
            gone = ast.copy_location(ast.Pass(), first)
            slip = "The cases pass without one statement: it is wrong, or one too many."
            yield first.lineno, (_REMOVAL, slip, [*before, gone, *after])
        if not after:
            continue
        second, *rest = after
        if isinstance(first, ast.For | ast.While) and not isinstance(second, ast.Return):
            slip = "A statement is indented wrongly: it follows a loop that it belongs in."
            longer = _but(first, body=[*first.body, second])
            yield second.lineno, (_NUDGE, slip, [*before, longer, *rest])
        slip = "Two statements stand in the wrong order: this one and the next."
        if not isinstance(second, ast.Return):
            yield first.lineno, (_WRAP, slip, [*before, second, first, *rest])
        if isinstance(first, ast.Assign) and isinstance(second, ast.Assign):
            targets = ast.Tuple([first.targets[0], second.targets[0]], ast.Store())
            both = ast.Assign([targets], ast.Tuple([first.value, second.value], ast.Load()))
            slip = "A value is used after the line before has overwritten it: the old one is meant."
            yield second.lineno, (SHARP, slip, [*before, _placed(both, first), *rest])
