"""Which of a chapter's statements another one needs. It reads the code, and runs none of it.

A statement needs whichever last bound each name that it uses, and whichever have since changed that
object by assigning into it or by calling its methods. A test runs every sheet that is cut this way.
"""

import ast
import symtable
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef)


@dataclass(eq=False)
class Statement:
    """A top-level statement, with the blank lines and comments above it."""

    node: ast.stmt
    text: str

    def __post_init__(self) -> None:
        table = symtable.symtable(_with_generators(self.node), "<cell>", "exec")
        symbols = table.get_symbols()
        self.binds = {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}
        #: What its functions will look up when they are called.
        self.later = set(_globals_within(table))
        self.changes = set(_changed(self.node))
        self.uses = {s.get_name() for s in symbols if s.is_referenced()} | self.later | self.changes

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @property
    def is_check(self) -> bool:
        asserts = any(isinstance(node, ast.Assert) for node in ast.walk(self.node))
        return asserts and not isinstance(self.node, _DEFINITIONS)

    def calls(self, *functions: str) -> bool:
        call = self.node.value if isinstance(self.node, ast.Expr) else None
        return isinstance(call, ast.Call) and ast.unparse(call.func) in functions


class _AsGenerators(ast.NodeTransformer):
    def visit_ListComp(self, node: ast.ListComp | ast.SetComp) -> ast.AST:
        return self.generic_visit(ast.GeneratorExp(node.elt, node.generators))

    visit_SetComp = visit_ListComp

    def visit_DictComp(self, node: ast.DictComp) -> ast.AST:
        pair = ast.Tuple([node.key, node.value], ast.Load())
        return self.generic_visit(ast.GeneratorExp(pair, node.generators))


def _with_generators(node: ast.stmt) -> str:
    """From Python 3.12, `symtable` counts a comprehension's variables among the cell's own."""
    return ast.unparse(_AsGenerators().visit(ast.parse(ast.unparse(node))))


def _globals_within(table: symtable.SymbolTable) -> Iterator[str]:
    for scope in table.get_children():
        yield from (symbol.get_name() for symbol in scope.get_symbols() if symbol.is_global())
        yield from _globals_within(scope)


def _changed(node: ast.AST) -> Iterator[str]:
    target: ast.AST | None = None
    if isinstance(node, ast.AugAssign):
        target = node.target
    elif isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
        target = node.value
    elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        target = getattr(node.value.func, "value", None)
    if target:
        yield from (name.id for name in ast.walk(target) if isinstance(name, ast.Name))
    if not isinstance(node, _DEFINITIONS):
        for child in ast.iter_child_nodes(node):
            yield from _changed(child)


def statements(code: str) -> list[Statement]:
    """The cell's statements, less their inner assertions, and with one import for each name."""
    lines = code.splitlines()
    found = []
    done = 0
    for node in ast.parse(code).body:
        if isinstance(node, ast.ImportFrom):
            singles = [ast.ImportFrom(node.module, [name], node.level) for name in node.names]
            singles = [ast.copy_location(single, node) for single in singles]
            found += [Statement(single, ast.unparse(single)) for single in singles]
        else:
            hidden = set(_inner_assertions(node))
            kept = (lines[k] for k in range(done, node.end_lineno or 0) if k not in hidden)
            found.append(Statement(node, "\n".join(kept)))
        done = node.end_lineno or 0
    return found


def _inner_assertions(statement: ast.stmt) -> Iterator[int]:
    """Their lines, wherever a block has something else to do."""
    for node in ast.walk(statement):
        body = getattr(node, "body", None)
        if isinstance(body, list) and not all(isinstance(part, ast.Assert) for part in body):
            for part in body:
                if isinstance(part, ast.Assert):
                    yield from range(part.lineno - 1, part.end_lineno or 0)


def needed(program: Sequence[Statement], goals: Iterable[Statement]) -> set[Statement]:
    """The goals, and every statement of the program that must run before them."""
    makers: dict[str, list[Statement]] = {}
    needs: dict[Statement, set[Statement]] = {}
    for statement in program:
        needs[statement] = set()
        names = list(statement.uses)
        while names:
            for maker in set(makers.get(names.pop(), ())) - needs[statement]:
                needs[statement].add(maker)
                names += maker.later
        for name in statement.changes & makers.keys():
            if not makers[name][0].is_import:  # calling cl.solve does not change cl
                makers[name].append(statement)
        makers |= {name: [statement] for name in statement.binds}
    found = set()
    waiting = list(goals)
    while waiting:
        if (statement := waiting.pop()) not in found:
            found.add(statement)
            waiting += needs[statement]
    return found


def listing(chosen: Iterable[Statement]) -> str:
    """The statements as one cell, with the imports first."""
    modules: dict[str, list[str]] = {}
    imports = []
    rest = ""
    after_definition = False
    for statement in chosen:
        node = statement.node
        if isinstance(node, ast.ImportFrom):
            modules.setdefault(str(node.module), []).append(ast.unparse(node.names[0]))
        elif statement.is_import:
            imports.append(ast.unparse(node))
        else:
            is_definition = isinstance(node, _DEFINITIONS)
            if is_definition or after_definition:
                gap = "\n\n\n"
            elif statement.text.startswith("\n"):
                gap = "\n\n"
            else:
                gap = "\n"
            rest += gap + statement.text.lstrip("\n")
            after_definition = is_definition
    imports += [f"from {module} import {', '.join(names)}" for module, names in modules.items()]
    return "\n\n".join(filter(None, ["\n".join(dict.fromkeys(imports)), rest.lstrip("\n")]))
