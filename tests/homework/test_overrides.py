"""Rows that a person adds to marks.csv, and rows for work that the checks could not place."""

from dataclasses import replace

import pytest

from simcmp.homework.assignment import load
from tests.homework.course import course_for
from tests.homework.made_up import write_csv

WAITS = "unmarked (11.5 reply)"


@pytest.fixture
def course(tmp_path, capsys, monkeypatch):
    return course_for(tmp_path, capsys, monkeypatch)


@pytest.fixture
def two(course):
    """Ann has 6 with her written answer marked, and bo has 4 with his unmarked."""
    course.grade(course.upload("ann", h="no") | course.upload("bo", h="no"))
    course.mark("ann", "11.5 reply", "2")
    return course


@pytest.mark.parametrize(
    ("changes", "scores"),
    [
        ({"student_id": "bo", "mark": "1"}, ("6", "5")),
        ({"student_id": "BO.login", "mark": "1"}, ("6", "5")),
        ({"item": "11.1 h", "mark": "1"}, ("7", "4")),
        ({"student_id": "bo", "item": "11.1 h", "mark": "1"}, ("6", "5")),
        ({"student_id": "bo", "item": "11.1 h", "mark": "1", "ref": ""}, ("6", "5")),
    ],
)
def test_a_copied_row_is_about_what_it_now_says(two, changes, scores):
    two.copy_row(0, **changes)
    for _ in range(2):
        found = two.grade()
        assert (found["ann"][0], found["bo"][0]) == scores


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"student_id": "bob", "mark": "1"}, "does not say whose"),
        ({"student_id": "", "mark": "1"}, "does not say whose"),
        ({"item": "11.1 h"}, "from 0 to 1"),
        ({"mark": "1"}, "another mark"),
    ],
)
def test_a_copied_row_that_is_unclear_is_refused(two, changes, words):
    two.copy_row(0, **changes)
    two.grade(status=2)
    assert "row 4" in two.said and words in two.said


def test_ids_that_a_spreadsheet_rounded_do_no_harm_but_cannot_be_copied(course):
    ids = "123456789", "123456790"
    course.roster.write_text(f"student_id,name\n{ids[0]},A\n{ids[1]},B\n")
    course.grade({f"{student}.ipynb": course.notebook(student) for student in ids})
    rows = [row | {"student_id": "1.2E+8"} for row in course.marks()]
    write_csv(course.folder / "marks.csv", [rows[0], rows[1] | {"mark": "2"}])
    assert [score for score, _ in course.grade().values()] == ["5", "7"]
    for first in rows[0], rows[0] | {"student_id": ids[0]}:
        write_csv(course.folder / "marks.csv", [first, rows[0] | {"mark": "1"}])
        course.grade(status=2)
        assert "Type the id in full" in course.said


@pytest.mark.parametrize(("first", "second"), [("no", "other"), ("def one", "def two")])
@pytest.mark.parametrize("graded_between", [True, False])
def test_an_override_lapses_when_its_work_changes(course, first, second, graded_between):
    course.grade(course.upload("ann", h=first, method="no"))
    course.mark("ann", "11.1 h", "1")
    course.mark("ann", "11.2 method", "1")
    if graded_between:
        assert course.grade()["ann"] == ("5", WAITS)
    found = course.grade(course.upload("ann", h=second, method="no"))
    assert found["ann"] == course.grade()["ann"] == ("4", f"override-lapsed (11.1 h); {WAITS}")
    assert [row["mark"] for row in course.marks() if row["item"] == "11.1 h"] == ["1", ""]
    course.mark("ann", "11.1 h", "0.5")
    assert course.grade()["ann"] == ("4.5", WAITS)


def test_a_mark_for_missing_work_lapses_when_it_comes(two):
    two.mark("cy", "11.1 h", "0.5")
    assert two.grade()["cy"] == ("0.5", "missing")
    assert two.grade(two.upload("cy"))["cy"] == ("5", f"override-lapsed (11.1 h); {WAITS}")


def test_unplaced_work_keeps_its_automatic_points_and_waits_in_a_row(course):
    found = course.grade(course.upload("ann", n="lost <b>n = 40</b>"))
    assert found["ann"] == ("4", f"unplaced-work (11.1 n); {WAITS}")
    shown = course.marks()[0]["answer"]
    assert all(s in shown for s in ("<b>n = 40</b>", "Wrong. Too low.", "Automatic points: 0 of 1"))
    assert "&lt;b&gt;n = 40" in course.page("marking") and "<b>" not in course.page("marking")
    course.mark("ann", "11.5 reply", "2")
    course.grade()
    assert "Do not import" in course.said
    course.mark("ann", "11.1 n", "1")
    assert course.grade()["ann"] == ("7", "graded") and "Do not import" not in course.said
    assert "No answer waits" in course.page("marking")


def test_marks_follow_changed_points_and_outlast_a_dropped_item(two):
    two.mark("bo", "11.1 h", "0.5")
    two.grade()
    hw = load(two.folder)
    h, *others, reply = hw.items
    replace(hw, items=[replace(h, points=3), *others, replace(reply, points=4)]).save()
    assert [two.grade()[s][0] for s in ("ann", "bo")] == ["8", "5.5"]
    assert [row["out_of"] for row in two.marks()] == ["2", "4", "1"]
    replace(hw, items=[replace(h, full_credit=True), *others], dropped={reply.name: reply}).save()
    found = two.grade()
    assert [found[s] for s in ("ann", "bo", "cy")] == [*[("5", "graded")] * 2, ("", "missing")]
    hw.save()
    assert [two.grade()[s][0] for s in ("ann", "bo")] == ["6", "4.5"]
