"""Which names a statement reads and sets, and whether it is only a look at them."""

import ast
import copy
import dis
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType

_LOOKS = {"print", "display", "pprint", "len", "type", "vars", "dir", "help", "repr", "str", "list"}
_LOOKS |= {"head", "describe", "info", "keys", "values", "items", "round", "format", "show"}
_SETTINGS = {"seed", "filterwarnings", "simplefilter", "set_printoptions", "set_option", "use"}
_SETTINGS |= {"run_line_magic", "set_theme", "mount", "hint"}
_ARITHMETIC = {"round", "int", "float", "abs", "len", "ceil", "floor", "sqrt", "mean", "var", "std"}
_DRAWS = re.compile(r"^(plt|sns|fig|ax\d?|axes|axs)\b|\.(plot|hist|boxplot)\b")


@dataclass(frozen=True)
class Names:
    """``reads`` are needed at once, and ``later`` when a function that it defines is called.

    ``changes`` are those whose values it may alter in place.
    """

    binds: frozenset[str] = frozenset()
    reads: frozenset[str] = frozenset()
    later: frozenset[str] = frozenset()
    changes: frozenset[str] = frozenset()


@lru_cache(5000)
def names_in(*statements: ast.stmt) -> Names:
    """
    >>> found = names_in(*ast.parse("x = a.b; y = x; z.sort()").body)
    >>> sorted(found.binds), sorted(found.reads), sorted(found.changes)
    (['x', 'y'], ['a', 'z'], ['z'])
    """
    module = ast.Module(list(statements), [])
    with warnings.catch_warnings(action="ignore"):
        compiled = compile(module, "cell", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    binds: set[str] = set()
    reads: set[str] = set()
    for step in dis.get_instructions(compiled):
        if step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            binds.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in binds:
            reads.add(step.argval)
    later = set(_globals_within(compiled)) - binds
    if not all(map(is_definition, statements)):
        reads |= later
    changes = {name for statement in statements for name in _changed(statement)}
    return Names(*map(frozenset, (binds - {"__doc__"}, reads, later, changes & reads)))


def _globals_within(compiled: CodeType) -> Iterator[str]:
    for inner in compiled.co_consts:
        if isinstance(inner, CodeType):
            steps = dis.get_instructions(inner)
            yield from (s.argval for s in steps if s.opname in ("LOAD_NAME", "LOAD_GLOBAL"))
            yield from _globals_within(inner)


def _changed(statement: ast.stmt) -> Iterator[str]:
    """What is stored into, or is handed to a call whose result goes unused."""
    for node in () if is_definition(statement) else ast.walk(statement):
        touched: list[ast.expr] = []
        if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
            touched = [node]
        elif isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call):
            owner = [call.func] if isinstance(call.func, ast.Attribute) else []
            touched = [] if _called(call) in _LOOKS else [*owner, *call.args]
        for value in touched:
            while isinstance(value, ast.Attribute | ast.Subscript):
                value = value.value
            if isinstance(value, ast.Name):
                yield value.id


def _called(call: ast.Call) -> str:
    return getattr(call.func, "attr", None) or getattr(call.func, "id", "")


def is_import(statement: ast.stmt | None) -> bool:
    return isinstance(statement, ast.Import | ast.ImportFrom)


def is_definition(statement: ast.stmt | None) -> bool:
    if isinstance(statement, ast.Assign):
        return isinstance(statement.value, ast.Lambda)
    return isinstance(statement, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)


def holds_no_answer(statement: ast.stmt) -> bool:
    """Whether it only imports, sets an option, asserts, or shows values that were set elsewhere.

    >>> [holds_no_answer(s) for s in ast.parse("print('n', n); print(43); n + 1; 'B'").body]
    [True, False, False, False]
    """
    if not isinstance(statement, ast.Expr):
        return is_import(statement) or isinstance(statement, ast.Pass | ast.Assert | ast.Delete)
    value = statement.value
    if isinstance(value, ast.Call) and _called(value) in _SETTINGS:
        return True
    nodes = list(ast.walk(value))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    shown = [value, *(a for call in calls if _called(call) == "print" for a in call.args)]
    typed = [str(node.value) for node in shown if isinstance(node, ast.Constant)]
    named = any(isinstance(node, ast.Name) and node.id not in _LOOKS for node in nodes)
    return (
        all(_called(call) in _LOOKS for call in calls)
        and not any(isinstance(n, ast.BinOp | ast.Compare | ast.IfExp) for n in nodes)
        and not re.search(r"\d" if named else r"\w", "".join(typed))
        and (named or bool(typed))
    )


def values_in(statement: ast.stmt | None) -> set[str]:
    """The names that it sets, or else what it shows, if that is safe to work out again.

    >>> [values_in(s) for s in ast.parse("a = f(); print(f'{a * 2}', 'x', f(a)); 3").body]
    [{'a'}, {'a * 2'}, {'3'}]
    """
    if not isinstance(statement, ast.Expr):
        sets = isinstance(statement, ast.Assign | ast.AnnAssign | ast.FunctionDef)
        return set(names_in(statement).binds) if statement and sets else set()
    value = statement.value
    is_print = isinstance(value, ast.Call) and _called(value) in ("print", "display")
    shown = [*value.args] if isinstance(value, ast.Call) and is_print else [value]
    shown += (n.value for n in ast.walk(value) if isinstance(n, ast.FormattedValue))
    return {
        ast.unparse(node)
        for node in shown
        if not isinstance(node, ast.JoinedStr)
        and not isinstance(getattr(node, "value", None), str)
        and all(_called(n) in _ARITHMETIC for n in ast.walk(node) if isinstance(n, ast.Call))
    }


def only_draws(statement: ast.stmt | None) -> bool:
    """
    >>> [only_draws(s) for s in ast.parse("plt.hist(x); fig, ax = plt.subplots(); f(x)").body]
    [True, True, False]
    """
    call = statement.value if isinstance(statement, ast.Expr | ast.Assign) else None
    return isinstance(call, ast.Call) and bool(_DRAWS.search(ast.unparse(call.func)))


def is_placeholder(statement: ast.stmt) -> bool:
    """Whether it is what a handout has in place of a solution."""
    if isinstance(statement, ast.Raise):
        return ast.unparse(statement) == "raise NotImplementedError()"
    value = statement.value if isinstance(statement, ast.Assign | ast.Return) else None
    return isinstance(value, ast.Constant) and value.value is ...


def without_placeholders(statement: ast.stmt) -> ast.stmt:
    """Take out a placeholder that was left in a function, above the student's own lines."""
    if not any(isinstance(n, ast.stmt) and is_placeholder(n) for n in ast.walk(statement)):
        return statement
    statement = copy.deepcopy(statement)
    for node in ast.walk(statement):
        if isinstance(node, ast.FunctionDef):
            node.body[:-1] = [line for line in node.body[:-1] if not is_placeholder(line)]
    return statement
