"""Looking after the names in a student's kernel, so that each problem starts afresh."""

import contextlib
import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

from simcmp.homework.running.hidden import MIME

LARGEST_COPY = 50 * 2**20
Namespace = dict[str, Any]


@dataclass
class _State:
    """``kept`` holds each given with a copy of it, and ``meant`` the changes that the key makes."""

    kept: dict[str, tuple[Any, bytes | None]] = field(default_factory=dict)
    meant: dict[str, list[str]] | None = field(default_factory=dict)
    error: BaseException | None = None


def _state(namespace: Namespace) -> _State:
    return namespace.setdefault("_grading", _State())


def _copy(value: Any) -> bytes | None:
    """None for what cannot be copied, such as a module."""
    with contextlib.suppress(Exception):
        if getattr(value, "nbytes", 0) < LARGEST_COPY > len(copy := pickle.dumps(value)):
            return copy
    return None


def _matches(value: Any, copy: bytes | None) -> bool:
    if copy is not None and hasattr(value, "equals"):  # pandas rearranges a table as it is read.
        with contextlib.suppress(Exception):
            return bool(value.equals(pickle.loads(copy)))
    return copy is not None and _copy(value) == copy


def allow(namespace: Namespace, meant: dict[str, list[str]] | None) -> None:
    """Say which givens may have changed by each point in the notebook. None lets all change."""
    _state(namespace).meant = meant


@contextlib.contextmanager
def attempt(namespace: Namespace, names: Sequence[str], givens: Sequence[str]) -> Iterator[None]:
    """Run a statement that sets ``names``. If it fails, no older value passes for its result."""
    state = _state(namespace)
    try:
        yield
    except (Exception, SystemExit) as error:
        if isinstance(error, MemoryError):
            raise
        state.error = state.error or error
        for name in names:
            namespace.pop(name, None)
    state.kept |= {n: (namespace[n], _copy(namespace[n])) for n in givens if n in namespace}


def finish(namespace: Namespace) -> None:
    """End a cell with its first error."""
    state = _state(namespace)
    error, state.error = state.error, None
    if error:
        raise error


def renew(
    namespace: Namespace, point: str, names: Sequence[str] | None, absent: Sequence[str]
) -> None:
    """Put back the givens in ``names``, or all of them, and tell the grader which had changed."""
    state, changed = _state(namespace), []
    for name, (value, copy) in state.kept.items():
        now = namespace.get(name)
        if _matches(now, copy) or (now is value and copy is None):
            continue
        changed.append(name)
        if state.meant is None or name in state.meant.get(point, ()):
            state.kept[name] = now, _copy(now)
        elif names is None or name in names:
            if copy is not None and not _matches(value, copy):
                with contextlib.suppress(Exception):
                    value = pickle.loads(copy)
            state.kept[name], namespace[name] = (value, _copy(value)), value
    for name in absent:
        namespace.pop(name, None)
    if changed and InteractiveShell.initialized():
        InteractiveShell.instance().display_pub.publish({MIME: ["changed", point, changed]})
