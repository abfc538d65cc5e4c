"""Find the pieces of code that set the names which another piece uses.

A piece sets a name if it assigns, defines or imports it, assigns to a part of it, or calls one of
its methods as a statement. A change that is made inside another function is not seen.
"""

import ast
import symtable
from collections.abc import Sequence
from typing import NamedTuple


class Names(NamedTuple):
    """The global names that a piece of code sets, and those that it reads."""

    sets: set[str]
    uses: set[str]


def _globals_read(table: symtable.SymbolTable) -> set[str]:
    own = {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    return own.union(*map(_globals_read, table.get_children()))


def _changed_in_place(node: ast.AST) -> set[str]:
    """The name `a` in the statements ``a.b[0] = ...``, ``a += ...`` and ``a.b(...)``."""
    match node:
        case (
            ast.Attribute(root, ctx=ast.Store())
            | ast.Subscript(root, ctx=ast.Store())
            | ast.AugAssign(root)
            | ast.Expr(ast.Call(ast.Attribute(root)))
        ):
            while isinstance(root, ast.Attribute | ast.Subscript):
                root = root.value
            return {root.id} if isinstance(root, ast.Name) else set()
        case ast.FunctionDef():
            return set()
    return set().union(*map(_changed_in_place, ast.iter_child_nodes(node)))


def names(source: str) -> Names:
    """What a piece of code sets and uses. After ``import *`` it sets "*", which all code uses."""
    tree, table = ast.parse(source), symtable.symtable(source, "cell", "exec")
    bound = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    star = {node.name for node in ast.walk(tree) if isinstance(node, ast.alias)} & {"*"}
    changed = _changed_in_place(tree)
    return Names(bound | changed | star, _globals_read(table) | changed | {"*"})


def needed(pieces: Sequence[Names], wanted: set[str]) -> list[int]:
    """The pieces that set a wanted name, or a name which one of those uses, in their order."""
    found = [i for i, piece in enumerate(pieces) if piece.sets & wanted]
    more = wanted.union(*(pieces[i].uses for i in found))
    return found if more == wanted else needed(pieces, more)
