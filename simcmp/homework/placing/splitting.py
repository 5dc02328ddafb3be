"""Splitting a cell into pieces, and telling the student's from the handout's."""

import ast
import re
from dataclasses import replace

from simcmp.homework import code
from simcmp.homework.placing.layout import Layout
from simcmp.homework.placing.names import (
    holds_no_answer,
    is_placeholder,
    names_in,
    without_placeholders,
)
from simcmp.homework.placing.pieces import Cell, Piece

_LABEL = re.compile(r"# Your answer to (\d+\.\d+)")
_FURNITURE = re.compile(r"ex\.(summary|hint|solution)\(|ex = Exercises\(")
_MARKER = re.compile(r"#+ *(BEGIN|END) (SOLUTION|HIDDEN TESTS)")


class Splitter:
    def __init__(self, layout: Layout, student_id: str) -> None:
        self.layout, self.student_id = layout, student_id
        self.lines = {line for c in layout.cells for line in map(_plain, c.source.splitlines())}
        self.lines |= {_plain(text) for c in layout.cells for text in re.findall("#.*", c.source)}
        self.asked = {(item.problem, item.answer) for item in layout.items}
        self.tests: set[str] = set()
        self.known: set[str] = set()
        self.stubs: set[str] = set()
        for place, (solved, blank) in enumerate(zip(layout.solved, layout.blank, strict=True)):
            key, ours = set(map(code.text_of, solved)), set(map(code.text_of, blank))
            if layout.is_test(place):
                self.tests |= ours
            else:
                self.known |= ours
            if layout.is_solution(place):
                self.stubs |= {s for s in ours if s not in key or s.endswith(" = None")}

    def given(self, statement: ast.stmt, cell: Cell) -> Piece:
        return Piece("", cell, self.layout.parts[cell.place], "given", self._with_id(statement))

    def _with_id(self, statement: ast.stmt) -> ast.stmt:
        text = code.text_of(statement)
        is_id = code.ID_LINE.match(text)
        return code.parse(code.with_id(text, self.student_id))[0] if is_id else statement

    def split(self, cell: Cell, kind: str, part: str) -> list[Piece]:
        """A cell of text is taken for spare code if it reads as code that sets something."""
        source = code.without_installs(cell.text).lstrip("\n")
        source = code.with_id(source, self.student_id)
        try:
            body = code.parse(source)
        except SyntaxError as error:
            words = self._words(cell, part)
            fails = ast.parse(f"raise SyntaxError({str(error)!r})").body[0]
            return words + [Piece("", cell, part, "plain", fails)] * (kind == "code")
        if kind != "code" and not names_in(*body).binds:
            return self._words(cell, part)
        lines, remarks = source.split("\n"), code.comments(source)
        owners = self._owners(cell, body, remarks)

        def owner(line: int) -> str:
            return next((name for first, last, name in owners if first <= line <= last), part)

        ends: dict[Piece, int] = {}
        checks = 0
        for statement in body:
            checks += bool(_checked(statement))
            text = "\n".join(lines[statement.lineno - 1 : statement.end_lineno])
            for piece in self._pieces(statement, Piece(text, cell, owner(statement.lineno))):
                piece.spare |= kind != "code"
                piece.checks = checks
                ends[piece] = statement.end_lineno or 0
        pieces = list(ends)
        for line, text in remarks:
            if _plain(text) not in self.lines and text.strip("# -=") and not _MARKER.match(text):
                beside = next((p for p, end in ends.items() if end >= line), None)
                pieces.append(Piece(text, cell, owner(line), beside=beside))
        return pieces

    def _words(self, cell: Cell, part: str) -> list[Piece]:
        """The lines that are not the handout's."""
        lines = cell.text.splitlines()
        new = [line for line in lines if not line.strip() or _plain(line) not in self.lines]
        text = "\n".join(new).strip()
        is_question = cell.inside and self.layout.cells[cell.place].cell_type != "code"
        cell = replace(cell, text=text) if is_question else cell
        return [Piece(text, cell, part)] if text else []

    def _owners(
        self, cell: Cell, body: list[ast.stmt], remarks: list[tuple[int, str]]
    ) -> list[tuple[int, int, str]]:
        """The lines that a cell gives to a problem: those below its label, or above its check.

        An answer's own cell is not given away by a label or a check that was pasted with code.
        """
        labels = [(n, 10**9, m[1]) for n, text in remarks if (m := _LABEL.match(text))]
        checks = [(0, s.lineno, problem) for s in body if (problem := _checked(s))]
        if cell.inside and self.layout.is_solution(cell.place):
            labels, checks = [label for label in labels if label[0] > 1], []
        return [span for span in (*reversed(labels), *checks) if span[2] in self.layout.parts]

    def _pieces(self, statement: ast.stmt, piece: Piece) -> list[Piece]:
        text, place = code.text_of(statement), piece.cell.place
        if problem := _checked(statement):
            return self._checks(statement, problem, piece)
        in_test = piece.cell.inside and self.layout.is_test(place)
        if in_test and text in map(code.text_of, self.layout.solved[place]):
            return []
        is_tested = text in self.tests and (in_test or isinstance(statement, ast.Assert))
        is_raise = isinstance(statement, ast.Raise) and is_placeholder(statement)
        if is_tested or is_raise or _FURNITURE.match(text):
            return []
        if text in self.stubs or is_placeholder(statement):
            return [replace(piece, role="stub", statement=statement)]
        if text in self.known or holds_no_answer(statement) or code.ID_LINE.match(text):
            return [replace(piece, role="plain", statement=statement)]
        return [replace(piece, statement=without_placeholders(statement))]

    def _checks(self, statement: ast.stmt, problem: str, piece: Piece) -> list[Piece]:
        """A value typed into a check is a spare way to set that answer."""
        assert isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call)
        call, pieces = statement.value, []
        odd = len(call.args) > 1
        for keyword in call.keywords:
            name, value = keyword.arg, ast.unparse(keyword.value)
            if value not in (name, "...") and (problem, name) in self.asked:
                sets = ast.parse(f"{name} = ({value})").body[0]
                pieces.append(replace(piece, part=problem, statement=sets, spare=True))
            elif value not in (name, "..."):
                odd = True
        return [*pieces, piece] if odd else pieces


def _plain(line: str) -> str:
    return " ".join(line.split())


def _checked(statement: ast.stmt) -> str:
    """The problem that a statement checks, if it is a call of ``ex.check``."""
    match statement:
        case ast.Expr(ast.Call(ast.Attribute(ast.Name("ex"), "check"), [ast.Constant(it), *_])):
            return str(it)
    return ""
