"""The variables that a code cell needs from the cells above, and leaves for those below."""

import ast
import symtable
import warnings
from typing import NamedTuple

from nla_course._workspace._origin import Cell, source


class Names(NamedTuple):
    needs: set[str]
    gives: set[str]
    imports: dict[str, str]  # the statement that imports each name


def names(cell: Cell) -> Names:
    """A cell that is not valid Python needs and gives nothing, since it does not run."""
    from IPython.core.inputtransformer2 import TransformerManager  # slow to import

    code = source(cell) if cell["cell_type"] == "code" else ""
    try:
        with warnings.catch_warnings(action="ignore"):
            return names_in(ast.parse(TransformerManager().transform_cell(code)).body)
    except (SyntaxError, ValueError, RecursionError):
        return names_in([])


def names_in(statements: list[ast.stmt]) -> Names:
    """The names of these statements, run in this order. One that cannot be analysed has none."""
    found = Names(set(), set(), {})
    for statement in statements:
        try:
            with warnings.catch_warnings(action="ignore"):
                scope = symtable.symtable(ast.unparse(statement), "cell", "exec")
        except (SyntaxError, ValueError, RecursionError):
            continue
        gives = {s.get_name() for s in scope.get_symbols() if s.is_assigned() or s.is_imported()}
        needs = _globals_read(scope)
        if isinstance(statement, ast.For | ast.With | ast.FunctionDef):
            needs -= _own_variables(statement)
        needs |= {
            node.target.id
            for node in ast.walk(statement)
            if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name)
        } & gives
        found.needs.update(needs - found.gives)
        found.gives.update(gives)
        found.imports.update(_imports(statement))
    return found


def _globals_read(scope: symtable.SymbolTable) -> set[str]:
    read = {s.get_name() for s in scope.get_symbols() if s.is_referenced() and s.is_global()}
    return read.union(*map(_globals_read, scope.get_children()))


def _own_variables(statement: ast.For | ast.With | ast.FunctionDef) -> set[str]:
    """The names that a compound statement sets before its body reads them."""
    if isinstance(statement, ast.FunctionDef):
        return {statement.name}
    heads = [statement.target] if isinstance(statement, ast.For) else statement.items
    nodes = (node for head in heads for node in ast.walk(head))
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}


def _imports(statement: ast.stmt) -> dict[str, str]:
    if not isinstance(statement, ast.Import | ast.ImportFrom):
        return {}
    start = f"from {statement.module} " if isinstance(statement, ast.ImportFrom) else ""
    return {
        alias.asname or alias.name.partition(".")[0]: f"{start}import {ast.unparse(alias)}"
        for alias in statement.names
    }
