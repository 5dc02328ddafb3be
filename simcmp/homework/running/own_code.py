"""What the code of an instructor's test shows about how it judges, before it is run."""

import ast
import re
from collections.abc import Iterator
from typing import Literal

Heed = Literal["verdicts", "words", "all"]
"""How much of what a test prints may be its judgement."""

WATCH = "_simcmp_watch"
_COMPARES = re.compile(r"isclose|allclose|array_equal|array_equiv|equals|isinstance|issubset")
_ASSERTS = re.compile(r"(?i)assert.*|eq_|ok_|raises|fail|doctest|unittest|i?pytest")
_SCORE = re.compile(r"(?i)(\w+_)?(score|points|pts|marks?|credit|grade|passed|failed|correct)")


def _name(node: ast.AST) -> str:
    return getattr(node, "id", "") or getattr(node, "attr", "")


def is_check(node: ast.AST) -> bool:
    """Whether an expression is written to be true of right work.

    >>> [is_check(ast.parse(text).body[0].value) for text in ("(f(x) == y).all()", "f(x == y)")]
    [True, False]
    """
    match node:
        case ast.Compare() | ast.UnaryOp(op=ast.Not()):
            return True
        case ast.BoolOp(values=parts) | ast.List(elts=parts) | ast.Tuple(elts=parts):
            return bool(parts) and all(map(is_check, parts))
        case ast.ListComp(elt=part) | ast.GeneratorExp(elt=part):
            return is_check(part)
        case ast.Call(func=function):
            return _name(function) in ("all", "any") or bool(_COMPARES.fullmatch(_name(function)))
    return False


def _outside_asserts(node: ast.AST) -> Iterator[ast.AST]:
    if not isinstance(node, ast.Assert):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from _outside_asserts(child)


def _has_check(node: ast.AST) -> bool:
    return any(map(is_check, ast.walk(node)))


def keeps_score(tree: ast.Module) -> bool:
    """Whether a test counts its cases, or ends on arithmetic with them."""
    for node in _outside_asserts(tree):
        match node:
            case ast.AugAssign(value=step) if isinstance(step, ast.Constant) or _has_check(step):
                return True
            case ast.Name(id=name, ctx=ast.Store()) if _SCORE.fullmatch(name):
                return True
            case ast.Call(func=function) if _name(function) == "sum" and _has_check(node):
                return True
            case ast.Expr(value=ast.BinOp() | ast.IfExp()) if _has_check(node):
                return True
    return False


def heed(tree: ast.Module) -> Heed:
    """A test that only asserts may print what it likes. One that never does judges by printing."""
    asserts = any(
        isinstance(node, ast.Assert | ast.Raise) or _ASSERTS.fullmatch(_name(node))
        for node in ast.walk(tree)
    )
    bare_checks = any(isinstance(n, ast.Expr) and is_check(n.value) for n in ast.walk(tree))
    if keeps_score(tree) or not (asserts or bare_checks):
        return "all"
    branches = ast.If, ast.IfExp, ast.Try, ast.BoolOp, ast.Compare, ast.Match
    return "words" if any(isinstance(n, branches) for n in _outside_asserts(tree)) else "verdicts"


def helpers(tree: ast.AST, prefix: str = "") -> Iterator[str]:
    """The functions and methods that a cell of the handout gives complete."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.FunctionDef):
            if not re.search(r"NotImplementedError|return \.\.\.", ast.unparse(node)):
                yield prefix + node.name
        elif isinstance(node, ast.Lambda):
            yield f"{prefix}<lambda>"
        else:
            inside = f"{prefix}{node.name}." if isinstance(node, ast.ClassDef) else prefix
            yield from helpers(node, inside)


class Watched(ast.NodeTransformer):
    """Hands each value that a test computes and drops to ``watching.Watch``."""

    def __init__(self, tree: ast.Module) -> None:
        nodes = list(ast.walk(tree))
        self.last = tree.body[-1] if tree.body else None
        self.read = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
        self.values = {_name(n.targets[0]): n.value for n in nodes if isinstance(n, ast.Assign)}

    def _watch(self, method: str, value: ast.expr, *facts: str | bool) -> ast.expr:
        function = ast.Attribute(ast.Name(WATCH, ast.Load()), method, ast.Load())
        call = ast.Call(function, [value, *map(ast.Constant, facts)], [])
        return ast.copy_location(call, value)

    def visit_Expr(self, node: ast.Expr) -> ast.Expr:
        value = node.value
        if not isinstance(value, ast.Constant):  # A docstring may hold doctests.
            origin = self.values.get(value.id, value) if isinstance(value, ast.Name) else value
            called = getattr(origin.func, "id", "") if isinstance(origin, ast.Call) else ""
            method = "ended" if node is self.last else "dropped"
            node.value = self._watch(method, value, ast.unparse(value), called)
        return node

    def visit_Assign(self, node: ast.Assign) -> ast.Assign:
        """``ok = f(2) == 4`` is a test, if nothing looks at ``ok`` afterwards."""
        match node.targets:
            case [ast.Name(id=name)] if name not in self.read | {"_"} and is_check(node.value):
                node.value = self._watch("dropped", node.value, ast.unparse(node.value), "")
        return node

    def visit_Assert(self, node: ast.Assert) -> ast.Assert:
        """``assert (f(2) == 4, "why")`` and ``assert [f(x) == y for ...]`` always hold."""
        held = ast.Tuple, ast.List, ast.ListComp, ast.GeneratorExp
        if isinstance(node.test, ast.Tuple) or (
            isinstance(node.test, held) and is_check(node.test)
        ):
            node.test = self._watch("all_hold", node.test)
        return node
