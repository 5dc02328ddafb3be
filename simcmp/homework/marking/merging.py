"""Merging several markers' copies of marks.csv into the folder's own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from simcmp.data.tables import check_size
from simcmp.homework.assignment import load
from simcmp.homework.files import figure, number
from simcmp.homework.marking.history import load_history
from simcmp.homework.marking.refs import same_work, who, who_of, work_of
from simcmp.homework.marking.sheet import COLUMNS, DISAGREEMENT, Row, Sheet
from simcmp.homework.marks import Marks, Shown, is_disputed


@dataclass
class Merged:
    """``taken`` counts the marks that are new to marks.csv."""

    taken: int = 0
    disagreements: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def merge(folder: Path, copies: Sequence[Path], encoding: str | None = None) -> Merged:
    """Take each mark on which all agree. Where they differ, change no mark and say so."""
    assignment, history, merged = load(folder), load_history(folder), Merged()
    own, shown = Marks(assignment, encoding), history.shown if history else {}
    if not own.path.exists():
        raise ValueError(f"There is no {own.path} to merge into. Grade the assignment first.")
    check_size(copies)
    sheets = [Sheet(assignment, path, encoding) for path in dict.fromkeys(copies)]
    true_ids = [
        row["student_id"]
        for row in own.rows
        if who_of(row["ref"]) == who(row["student_id"], row["item"])
    ]
    for sheet in own, *sheets:
        sheet.identify({student: student for student in (*true_ids, *shown)})
    offers: dict[int, list[tuple[str, Row]]] = {}
    for sheet in sheets:
        columns = ["comment", *(c for c in sheet.header if c not in (*COLUMNS, DISAGREEMENT))]
        filled = [row for row in sheet.rows if any(row[c] for c in ("mark", *columns))]
        if not any(row["mark"] for row in filled):
            merged.notes.append(f"{sheet.path} holds no marks.")
        for row in filled:
            target = _row_for(own, row, shown)
            offers.setdefault(id(target), []).append((str(sheet.path), row))
            for column in (column for column in columns if row[column]):
                own.header += [column] * (column not in own.header)
                if row[column] not in (before := target.get(column, "")):
                    target[column] = (
                        row[column] if before in row[column] else f"{before}\n{row[column]}"
                    )
            if row["mark"] and _outdated(row, shown):
                merged.notes.append(f"{row.where} marks work that has since been replaced.")
    for row in own.rows:
        if marks := [pair for pair in offers.get(id(row), ()) if pair[1]["mark"]]:
            _settle(own, row, marks, merged)
    own.save()
    return merged


def _outdated(row: Row, shown: Shown) -> bool:
    return not same_work(work_of(row["ref"]), shown.get(row.student, {}).get(row["item"], ""))


def _row_for(own: Marks, row: Row, shown: Shown) -> Row:
    """The row of marks.csv about the same work, which is added if there is none."""

    def whose(row: Row) -> tuple[str, str]:
        return row.student or who(row["student_id"], row["item"]), row["item"]

    def work(row: Row) -> str:
        return work_of(row["ref"]) or shown.get(row.student, {}).get(row["item"], "")

    alike = [mine for mine in own.rows if mine["item"] == row["item"]]
    found = [mine for mine in alike if row["ref"] and mine["ref"] == row["ref"]]
    alike = [mine for mine in alike if whose(mine) == whose(row)]
    if not row["ref"] and row["answer"]:  # The copy has lost its refs, and may be an old one.
        found = [mine for mine in alike if mine["answer"].split() == row["answer"].split()]
    found = found or [mine for mine in alike if same_work(work(mine), work(row))]
    if found:
        return next((mine for mine in found if mine["mark"]), found[-1])
    new = own.new_row({column: row[column] for column in COLUMNS} | {"mark": ""})
    new.student, new["student_id"] = row.student, row.student or row["student_id"]
    own.add(new)
    return new


def _settle(own: Marks, row: Row, marks: list[tuple[str, Row]], merged: Merged) -> None:
    if row["item"] not in own.items:  # Dropped, and so only kept.
        row["mark"] = row["mark"] or marks[0][1]["mark"]
        return

    def said(name: str, row: Row) -> str:
        out_of = row["out_of"] or figure(own.items[row["item"]].points)
        return f"{name}: {figure(number(row['mark']))} of {figure(number(out_of))}"

    before = [part for part in row.get(DISAGREEMENT, "").split("; ") if part]
    new = [(name, offer) for name, offer in marks if said(name, offer) not in before]
    given = [("marks.csv", row)] * bool(row["mark"]) + new
    agreed = len({round(own.share(offer), 9) for _, offer in given}) <= 1
    if new and (not agreed or is_disputed(row)):
        own.header += [DISAGREEMENT] * (DISAGREEMENT not in own.header)
        parts = [said(*pair) for pair in given] + [p for p in before if p[:10] != "marks.csv:"]
        row[DISAGREEMENT] = "; ".join(dict.fromkeys(parts))
    elif new and not row["mark"]:
        row["mark"], row["out_of"] = new[0][1]["mark"], new[0][1]["out_of"] or row["out_of"]
        merged.taken += 1
    if is_disputed(row):
        student = row.student or row["student_id"]
        merged.disagreements.append(f"{student}, {row['item']}: {row[DISAGREEMENT]}")
