"""A run keeps all that earlier runs knew."""

import json
import shutil

import pytest

from tests.homework.course import FIXTURES, Course, course_for
from tests.homework.made_up import Work, read_csv

WAITS = "unmarked (11.5 reply)"


@pytest.fixture
def course(tmp_path, capsys, monkeypatch):
    return course_for(tmp_path, capsys, monkeypatch)


@pytest.fixture
def old(tmp_path, capsys, monkeypatch):
    """Graded by the first release: ann 6.5, and bo 2.5 with an override and an answer unmarked."""
    return course_for(tmp_path, capsys, monkeypatch, graded=True)


def exported(course):
    rows = read_csv(course.folder / "lms_import.csv")
    return {row["SIS User ID"]: row["Homework 1 (8)"] for row in rows if row["SIS User ID"]}


def test_grading_only_the_late_download_changes_nobody_else(course):
    first = course.upload("ann") | course.upload("bo", h="no") | {"cya_3_9_hw.ipynb": b"{"}
    course.grade(first | {"who_77_8_hw.ipynb": course.notebook("who")}, "--column", "Homework 1")
    course.mark("ann", "11.5 reply", "1.5")
    course.mark("bo", "11.1 h", "0.5")
    before, marks = course.grade(), course.marks()
    pages = [course.page(f"feedback/{student}") for student in ("ann", "bo", "cy")]
    shutil.rmtree(course.folder / "runs")
    assert course.grade(course.upload("di", late=True)) == before | {"di": ("5", f"late; {WAITS}")}
    assert (before["ann"], before["bo"]) == (("6.5", "graded"), ("4.5", WAITS))
    assert exported(course) == {"ann": "13", "bo": "9", "di": "10"}
    assert [course.page(f"feedback/{student}") for student in ("ann", "bo", "cy")] == pages
    assert [row for row in course.marks() if row["student_id"] != "di"] == marks


def test_a_resubmission_replaces_a_file_until_it_is_withdrawn(course):
    first, second = course.upload("ann", h="no"), course.upload("ann")
    course.grade(first)
    assert course.grade(second)["ann"] == course.grade(first)["ann"] == ("5", WAITS)
    assert course.run("withdraw", *second) == 0
    assert course.grade(second)["ann"] == ("4", WAITS) and "was withdrawn" in course.said
    course.mark("ann", "11.5 reply", "2")
    assert course.run("withdraw", *first) == 0
    assert course.grade()["ann"] == ("", "missing")
    assert course.run("withdraw", *second, "--undo") == 0
    assert course.grade()["ann"] == ("7", "graded")
    assert course.run("withdraw", "other.ipynb") == 2 and "no file called" in course.said


def test_a_file_of_the_same_name_replaces_one_unless_it_is_older_or_unreadable(course):
    versions = [{"ann.ipynb": course.notebook("ann", **a)} for a in ({"h": "no"}, {}, {"n": "no"})]
    course.grade(versions[0])
    assert course.grade(versions[1])["ann"] == ("5", WAITS)
    assert course.grade(versions[0], dated=(2028, 1, 1, 0, 0, 0))["ann"] == ("5", WAITS)
    twice = f"duplicate (2 files, took ann.ipynb); {WAITS}"
    assert course.grade(versions[2], dated=(2026, 1, 1, 0, 0, 0))["ann"] == ("5", twice)
    course.run("withdraw", "ann.ipynb")
    assert course.grade({"ann.ipynb": b"{"})["ann"] == ("5", twice)


def test_a_stray_that_was_renamed_is_no_longer_reported(course):
    strays = {"Untitled.ipynb": course.notebook(""), "mine.ipynb": course.notebook("", h="no")}
    assert {*strays} < {*course.grade(strays)}
    found = course.grade({"ann.ipynb": strays["Untitled.ipynb"]})
    assert found["ann"][0] == "5" and "Untitled.ipynb" not in found and "mine.ipynb" in found


def test_a_lost_copy_stops_the_run_until_the_download_is_named_again(course):
    course.grade(files := course.upload("ann"))
    shutil.rmtree(course.folder / "received")
    course.grade(status=2)
    assert "is lost or has been changed" in course.said
    assert course.grade(files)["ann"] == course.grade()["ann"] == ("5", WAITS)


def test_an_option_that_was_refused_is_not_remembered_and_others_can_be_forgotten(course):
    course.grade(status=2)
    assert "no submissions yet" in course.said
    course.grade(course.upload("ann"), "--column", "Homework 1")
    course.grade(None, "--column", "Homework 9", status=2)
    course.grade()
    assert "--column 'Homework 1'" in course.said
    course.grade(None, "--column", "")
    assert "Remembered" not in course.said


def test_a_folder_of_the_first_release_takes_late_work(tmp_path, capsys):
    """With the real runner."""
    course = Course(tmp_path, capsys, graded=True)
    before, page = course.grades(), course.page("feedback/ann")
    late = {"dia_LATE_4_30_hw.ipynb": bytes(Work(tmp_path / "key.json", "di"))}
    assert course.grade(late, "--column", "Homework 1")["di"] == ("5", f"late; {WAITS}")
    for student in before.keys() - {"di"}:
        assert course.grades()[student] == before[student]
    assert exported(course) == {"ann": "13", "bo": "5", "di": "10"}
    assert course.page("feedback/ann").split("<main>")[1].split() == page.split("<main>")[1].split()


@pytest.mark.parametrize("runs", [True, False])
def test_inherited_results_can_still_be_marked(old, runs):
    if not runs:
        shutil.rmtree(old.folder / "runs")
    before = old.grades()
    old.grade()
    assert old.grades() == before
    old.mark("bo", "11.5 reply", "2")
    old.mark("ann", "11.5 reply", "1")
    found = old.grade()
    assert (found["ann"], found["bo"]) == (("6", "graded"), ("4.5", "late; errors (11.1)"))


def test_a_resubmission_replaces_an_inherited_result_and_its_override(old):
    assert old.grade({"anna_1_40_hw.ipynb": b"{"})["ann"][0] == "6.5"
    found = old.grade(old.upload("bo", h="other", reply="It may not be the best."))
    assert found["bo"] == ("4", f"override-lapsed (11.1 h); {WAITS}")
    assert old.run("withdraw", "who_77_14_hw.ipynb") == 0
    assert "who_77_14_hw.ipynb" not in old.grade()


def test_inherited_points_and_overrides_follow_an_amendment(old):
    assert old.run("amend", "--points", "11.1=6", "--drop", "11.2") == 0
    assert [old.grade()[student][0] for student in ("ann", "bo")] == ["7.5", "1"]
    assert old.run("amend", "--restore", "11.2") == 0
    assert [old.grade()[student][0] for student in ("ann", "bo")] == ["9.5", "3"]


def test_a_rosters_group_does_not_replace_an_inherited_result(old):
    old.roster.write_text("student_id,name,Group\nann,A,1\ndi,D,1\ned,E,1")
    found = old.grade({"di.ipynb": old.notebook("di", h="no")})
    assert [found[student][0] for student in ("ann", "di", "ed")] == ["6.5", "4", ""]


def test_submissions_may_follow_an_option(course):
    (path := course.home / "ann.ipynb").write_bytes(course.notebook("ann"))
    assert course.run("grade", "--roster", course.roster, path) == 0
    assert course.grades()["ann"]["score"] == "5"


def test_scores_that_cannot_be_inherited_stop_the_run(old):
    (old.folder / "feedback" / "bo.html").unlink()
    before = old.grades()
    old.grade(old.upload("di"), status=2)
    assert "has scores for bo," in old.said and old.grades() == before


def test_a_folder_with_grading_of_format_1_opens_whole(old):
    shutil.copytree(FIXTURES / "grading1", old.folder, dirs_exist_ok=True)
    scores = {student: score for student, (score, _) in old.grade().items()}
    # Bo is a day late, ed's file is withdrawn, and cy and di share one with an override.
    assert scores == {"ann": "7.5", "bo": "1.8", "cy": "4.5", "di": "4.5", "ed": ""}
    assert exported(old)["ann"] == "15"


def test_grading_of_a_later_format_is_refused(course):
    (course.folder / "grading.json").write_text(json.dumps({"format": 2}))
    course.grade(status=2)
    assert "has format 2" in course.said
