"""A table of marks as a person saved it: its rows, and whom each is about."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from simcmp.data.tables import read_table
from simcmp.homework.assignment import Assignment
from simcmp.homework.files import (
    as_csv,
    encoding_for,
    figure,
    heading,
    keep_copy,
    number,
    replace_file,
    unguarded,
)
from simcmp.homework.marking.refs import REF, is_rewriting, who, who_of
from simcmp.homework.roster import id_key

COLUMNS = ["student_id", "name", "item", "out_of", "mark", "comment", "answer", "rubric", "ref"]
DISAGREEMENT = "disagreement"


class Row(dict[str, str]):
    """``where`` is its place in its file, and ``student`` the id that it is about, once known."""

    where = student = ""


class Sheet:
    """Reading checks every mark, so that a slip is reported before any time is spent."""

    def __init__(self, assignment: Assignment, path: Path, encoding: str | None = None) -> None:
        self.path, self.dropped = path, assignment.dropped
        self.items = {item.name: item for item in assignment.items}
        self.header, self.separator = list(COLUMNS), ","
        self.rows: list[Row] = []
        if path.exists():
            self._read(encoding)
        self._as_read = self._lines()

    def _read(self, encoding: str | None) -> None:
        table = read_table(self.path, encoding=encoding_for(self.path, encoding))
        rows, known = table.rows, {heading(c): c for c in (*COLUMNS, DISAGREEMENT)}
        for top, cells in enumerate(rows):  # noqa: B007
            if {"item", "mark"} <= (found := {*map(heading, cells)}) and found & {
                "studentid",
                "ref",
            }:
                break
        else:
            raise ValueError(f"{self.path} has lost its header: {','.join(COLUMNS)}.")
        names = [known.get(heading(c), c or f"column {n}") for n, c in enumerate(rows[top], 1)]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"{self.path} has two columns called {repeated[0]}. Rename one.")
        self.header = names + [column for column in COLUMNS if column not in names]
        self.separator = table.separator or ","
        for place, cells in zip(table.numbers[top + 1 :], rows[top + 1 :], strict=True):
            if cells != rows[top]:
                row = self.new_row(dict(zip(names, map(unguarded, cells), strict=True)))
                row.where = f"{self.path}, row {place}"
                self.rows.append(row)
                if row["mark"] and row["item"] not in self.dropped:
                    self.share(row, leniently=True)

    def new_row(self, cells: Mapping[str, str]) -> Row:
        return Row(dict.fromkeys(self.header, "") | dict(cells))

    def share(self, row: Row, leniently: bool = False) -> float:
        """A mark as a share of its row's ``out_of``, which may yet prove to be another item's."""
        if row["item"] not in self.items:
            raise ValueError(
                f"{row.where}: item must be one of {', '.join(self.items)}; got {row['item']!r}."
            )
        points = self.items[row["item"]].points
        out_of = number(row["out_of"]) if row["out_of"] else points
        if out_of is None or out_of < 0:
            raise ValueError(f"{row.where}: out_of must be a number; got {row['out_of']!r}.")
        if figure(out_of) == figure(points) or (leniently and out_of < points):
            out_of = points
        mark = number(row["mark"])
        if mark is None or not 0 <= mark <= max(out_of, round(out_of, 2)):
            raise ValueError(
                f"{row.where}: mark must be a number from 0 to {out_of:g}; got {row['mark']!r}."
            )
        return min(mark / out_of, 1) if out_of else 0

    def identify(self, people: Mapping[str, str]) -> None:
        """Find each row's student among ``people``, a map from any of their ids to their own.

        A row that was given another id or item is about what it now says, and loses its ref.
        """
        names = [*self.items, *self.dropped]
        owners = {who(alias, name): (alias, name) for alias in people for name in names}
        by_key = {id_key(alias): student for alias, student in people.items()}
        # The rows that may be about the student and the item that their ref names.
        copies: Counter[str] = Counter()
        for row in self.rows:
            alias, name = owners.get(who_of(row["ref"]), ("", ""))
            says = by_key.get(id_key(row["student_id"]))
            copies[row["ref"]] += row["item"] == name and says in (None, people.get(alias))
        for row in (row for row in self.rows if row["item"] in self.items):
            item, typed = self.items[row["item"]], row["student_id"].removeprefix("'")
            row["ref"] = ref = row["ref"] if REF.fullmatch(row["ref"]) else ""
            row.student = by_key.get(id_key(typed), "")
            alias, name = owners.get(who_of(ref), ("", ""))
            if ref and who_of(ref) == who(typed, item.name):
                continue
            if name == item.name and row.student == people[alias]:
                continue
            rewritten = bool(alias) and (not typed or is_rewriting(typed, alias))
            if row.student and not (rewritten and len(typed) > 15):
                # Such a row still has the points of the item that it was copied from.
                same_rubric = row["rubric"] and row["rubric"].split() == item.rubric.split()
                copied = ref or row["answer"] or row["rubric"]
                if copied and name != item.name and not same_rubric:
                    row["out_of"] = ""
                row["ref"] = ""
            elif alias:
                alone = copies[ref] == 1
                if rewritten and alone and name == item.name and not row.student:
                    row.student = people[alias]
                elif row["mark"] or row["comment"]:
                    raise ValueError(
                        f"{row.where} began as {people[alias]}'s row for {name}, and its id "
                        f"{typed!r} does not say whose it is now. Type the id in full, as text."
                    )
        for row in self.rows:
            if row["mark"] and row["item"] in self.items:
                self.share(row)

    def add(self, new: Row) -> None:
        """Put a row after the other answers to its question, so that late work stands with them."""
        alike = (place for place, row in enumerate(self.rows, 1) if row["item"] == new["item"])
        self.rows.insert(max(alike, default=len(self.rows)), new)

    def _lines(self) -> list[list[str]]:
        return [list(self.header), *([row.get(c, "") for c in self.header] for row in self.rows)]

    def save(self) -> None:
        """Leave the file alone unless something has changed, and then keep a copy."""
        if self.path.exists():
            if self._lines() == self._as_read:
                return
            keep_copy(self.path)
        replace_file(self.path, as_csv(self._lines(), self.separator))
