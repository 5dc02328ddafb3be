import openpyxl
import pytest

from tests.homework.course import course_for
from tests.homework.made_up import write_csv


@pytest.fixture
def course(tmp_path, capsys, monkeypatch):
    course = course_for(tmp_path, capsys, monkeypatch)
    course.grade(course.upload("ann") | course.upload("bo") | course.upload("cy", h="no"))
    return course


def copy(course, name, rows):
    path = course.home / name
    if path.suffix == ".csv":
        write_csv(path, rows, "cp1252" if "é" in str(rows) else "utf-8", ";")
    else:
        book = openpyxl.Workbook()
        for cells in list(rows[0]), *(list(row.values()) for row in rows):
            book.active.append(cells)
        book.save(path)
    return path


def test_copies_that_were_sorted_or_cut_down_are_merged(course):
    ann, bo, cy = course.marks()
    one = [cy, bo | {"mark": 1.5, "comment": "- Short"}, ann | {"mark": 2}]
    two = [("cy", "11.1 h", "1"), ("cy", "11.5 reply", "0,5"), ("ann", "11.5 reply", "2.0")]
    two = [dict(zip(["Student ID", "Item", "Mark"], row, strict=True)) for row in two]
    paths = copy(course, "one.xlsx", one), copy(course, "two.csv", two)
    for taken in 4, 0:
        assert course.run("merge", *paths) == 0 and f": {taken}. Grade" in course.said
        found = course.grade()
        assert [found[s] for s in ("ann", "bo", "cy")] == [
            (n, "graded") for n in ("7", "6.5", "5.5")
        ]
    assert "</strong> - Short" in course.page("feedback/bo") and len(course.marks()) == 4


def test_a_disagreement_is_named_and_waits_for_the_instructor(course):
    ann, bo, cy = course.marks()
    course.mark("bo", "11.5 reply", "2")
    one = copy(course, "one.csv", [ann | {"mark": "1"}, bo | {"mark": "0"}, cy | {"mark": "1"}])
    two = copy(course, "two.csv", [ann | {"mark": "2"}])
    assert course.run("merge", one, two) == course.run("merge", two) == 1
    assert f"ann, 11.5 reply: {one}: 1 of 2; {two}: 2 of 2" in course.said
    assert [row["mark"] for row in course.marks()] == ["", "2", "1"]
    assert course.grade()["bo"] == ("7", "disputed (11.5 reply)")
    assert "Do not import" in course.said
    course.mark("ann", "11.5 reply", "1.5")
    course.mark("bo", "11.5 reply", "0")
    assert course.run("merge", one, two) == 0
    assert [course.grade()[s] for s in ("ann", "bo")] == [("6.5", "graded"), ("5", "graded")]


def test_a_mark_for_a_replaced_answer_is_not_taken_for_the_new_one(course):
    old = copy(course, "old.csv", [course.marks()[0] | {"mark": "1"}])
    course.grade(course.upload("ann", reply="Better words"))
    assert course.run("merge", old) == 0 and "has since been replaced" in course.said
    assert course.grade()["ann"] == ("6", "changed-since-marking (11.5 reply)")


def test_a_bad_copy_changes_nothing(course):
    ann, bo, _ = before = course.marks()
    good = copy(course, "good.csv", [ann | {"mark": "1"}])
    assert course.run("merge", good, copy(course, "bad.csv", [bo | {"mark": "3"}])) == 2
    assert "bad.csv, row 2" in course.said and course.marks() == before
