"""Late penalties, extensions, bonuses, groups, and grading on a mistyped id."""

import re
from datetime import datetime, timedelta

import pytest

from simcmp.homework.marking.adjustments import Adjustment
from simcmp.homework.marking.lateness import charge, read_policy
from simcmp.homework.owners import Claim
from simcmp.homework.records import Record
from simcmp.homework.roster import Student
from tests.homework.course import course_for

WAITS = "unmarked (11.5 reply)"


@pytest.fixture
def course(tmp_path, capsys, monkeypatch):
    return course_for(tmp_path, capsys, monkeypatch)


def at(day, hour, minute=0, second=0):
    return datetime(2027, 3, day, hour, minute, second)


@pytest.mark.parametrize(
    ("claim", "told", "days"),
    [
        (Claim(submitted=at(1, 17, 0, 40)), {}, 0),
        (Claim(submitted=at(1, 17, 1)), {}, 1),
        (Claim(submitted=at(2, 17)), {}, 1),
        (Claim(submitted=at(4, 9)), {}, 3),
        (Claim(submitted=at(4, 9)), {"extension": 2}, 1),
        (Claim(submitted=at(4, 9)), {"extension": at(4, 12)}, 0),
        (Claim(submitted=at(4, 9)), {"days_late": 0}, 0),
        (Claim(late=True, late_by=timedelta(hours=25)), {}, 2),
        (Claim(late=True), {"days_late": 4, "extension": at(3, 17, 0, 59)}, 2),
    ],
)
def test_each_day_or_part_of_one_is_charged(claim, told, days):
    student = Student("ann", "", frozenset(), "")
    record = Record(student, claim=claim, adjustment=Adjustment(**told))
    charge([record], read_policy("2027-03-01 17:00", "10%", 20), [])
    assert (record.days_late, record.late_charge) == (days, 2 * days)


def test_a_person_says_how_late_and_the_results_show_it(course):
    files = course.upload("ann") | course.upload("bo", late=True) | course.upload("cy", late=True)
    options = "--due", "2026-01-01", "--late-penalty", "10%", "--column", "Homework 1"
    found = course.grade(files, *options)  # The dates in the zip are long after that.
    assert (found["ann"], found["bo"]) == (("5", WAITS), ("5", f"late-unknown; {WAITS}"))
    assert "days_late for 2 of" in course.said
    course.adjust("Student ID;Extension;Days late;Bonus;Note\nbo;1;3;0,5;ill\ncy;;30;;\nann;;;3;")
    found = course.grade()
    assert [found[student][0] for student in ("ann", "bo", "cy")] == ["8", "4.1", "0"]
    assert list(course.grades()["bo"].values())[2:] == [
        *("4.1", "7", f"late (2 days); {WAITS}", "3", "2", ""),
        *("5", "1 day", "2", "1.4", "0.5", ""),
    ]
    page = course.page("feedback/bo")
    assert "4.1 of 7" in page and "2 days late: 1.4. Bonus: 0.5." in page and "ill<" not in page
    assert ",8.2" in (course.folder / "lms_import.csv").read_text()
    assert "handed in again" not in course.said
    course.grade(course.upload("bo", late=True, h="no"))
    assert "bo has handed in again. See that their days_late" in course.said


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ("student_id,extention\nann,2", (), "'extention', which is not read"),
        ("student_id,bonus\nanne,2", (), "row 2: 'anne' is nobody's id"),
        ("student_id,extension\nann,3/4/2027", (), "extension must be"),
        ("student_id,bonus\nann,1\nann.login,2", (), "another bonus"),
        ("student_id", ("--late-penalty", "10"), "such as 10%"),
        ("student_id", ("--due", "1 March"), "--due must be"),
    ],
)
def test_what_is_unclear_is_refused(course, table, options, words):
    course.adjust(table)
    course.grade(course.upload("ann"), *options, status=2)
    assert words in course.said


def test_a_mistyped_id_is_used_at_the_instructors_word(course):
    files = course.upload("ann", "anm", h="ok anm") | course.upload("bo", "cy", h="ok cy")
    assert course.grade(files)["ann"] == ("4", f"id-mismatch (typed anm); {WAITS}")
    assert "put anm under grade_on_id for ann" in course.said
    assert course.said.count("classmate") == 1 and "classmate, Cy, A" in course.page("summary")
    assert "classmate" not in course.page("feedback/bo")
    course.adjust("student_id,grade_on_id\nann,anm")
    assert course.grade()["ann"] == ("5", f"other-id (graded on anm); {WAITS}")
    assert course.grade(course.upload("ann", h="ok ann"))["ann"] == ("5", WAITS)


def test_a_group_shares_its_file_its_numbers_and_one_row(course):
    course.adjust("student_id,group,bonus,days_late\nann,A,,\nbo,a,1,\ncy,A,,1")
    found = course.grade(course.upload("cy", "bo", h="ok bo") | course.upload("di"))
    assert [found[s][0] for s in ("ann", "bo", "cy", "di", "ed")] == ["5", "6", "5", "5", ""]
    assert [row["student_id"] for row in course.marks()] == ["ann", "di"]
    course.mark("ann", "11.5 reply", "2")
    found = course.grade(None, "--late-penalty", "1pt")
    assert [found[s] for s in ("ann", "bo", "cy")] == [(n, "late (1 day)") for n in "676"]
    assert course.grades()["cy"]["group"] == "ann + bo + cy"


@pytest.mark.parametrize("typed", ["bo", "ann"])
def test_a_rosters_group_shares_no_score_until_the_instructor_says_so(course, typed):
    course.roster.write_text("student_id,name,Group\nann,A,1\nbo,B,1\ncy,C,2\ndi,D,2\ned,E,2")
    files = {f"{s}.ipynb": course.notebook(s, h="no" if s == "di" else "ok") for s in ["cy", "di"]}
    found = course.grade(files | {"bo.ipynb": course.notebook(typed)})
    assert [score for score, _ in found.values()] == ["", "5", "5", "4", ""]
    assert "group-unknown (if the roster's group 1 is a team" in found["ann"][1]
    assert found["ed"][1] == "missing"
    course.adjust("student_id,group\nann,2\nbo,2")  # This is not the roster's group 2.
    assert [score for score, _ in course.grade().values()] == ["5", "5", "5", "4", ""]


def add_groups(course, **groups):
    header, *rows = course.roster.read_text().splitlines()
    rows = [f"{row},{''.join(g for s, g in groups.items() if f',{s},' in row)}" for row in rows]
    course.roster.write_text("\n".join([f"{header},Group", *rows]))


def test_those_who_may_be_in_a_canvas_group_are_not_just_missing(course):
    assert course.grade(course.upload("cy"))["bo"] == ("", "missing")
    found = course.grade({"owls_1_70_hw.ipynb": course.notebook("ann")})
    assert found["bo"][0] == "" and "group work: add a column Group" in found["bo"][1]
    add_groups(course, ann="Owls", bo="Owls")
    found = course.grade()
    assert (found["bo"], found["di"]) == (("5", WAITS), ("", "missing"))


def test_one_upload_under_each_members_name_makes_a_team(course):
    add_groups(course, ann="Owls", bo="Owls", cy="Bats", di="Bats")
    files = dict.fromkeys(["anna_1_70_hw.ipynb", "boa_2_70_hw.ipynb"], course.notebook("bo"))
    copied = dict.fromkeys(["cya_3_71_hw.ipynb", "dia_4_72_hw.ipynb"], course.notebook("cy"))
    found = course.grade(files | copied)
    assert found["ann"] == ("5", WAITS) and found["di"][1].startswith("id-mismatch")


def test_an_anonymous_student_is_graded_on_the_id_they_typed_unless_another_typed_it(course):
    rows = (f"Participant {n},Submitted for grading,,7.00" for n in (501, 502, 503))
    course.roster.write_text("Identifier,Status,Grade,Maximum Grade\n" + "\n".join(rows))
    files = {
        f"Participant_{n}_assignsubmission_file/hw.ipynb": course.notebook(typed, h=f"ok {typed}")
        for n, typed in {501: "ann", 502: "bo", 503: "bo"}.items()
    }
    twice = "4", f"id-mismatch (typed bo); {WAITS}"
    assert list(course.grade(files).values()) == [("5", WAITS), twice, twice]


def test_the_books_practice_notebook_is_named(course):
    practice = re.sub(
        rb"ex = Exercises\(.*?\)", b"ex = Exercises(chapter=11)", course.notebook("ann")
    )
    status = course.grade({"ann.ipynb": practice})["ann"][1]
    assert status.startswith("wrong-notebook (the book's practice notebook)")


def test_blackboards_time_is_compared_with_the_due_date(course):
    course.roster.write_text("Last Name,First Name,Username,Last Access\nA,A,ann,\nB,B,bo,")
    times = {"ann": "2027-03-01-16-59-00", "bo": "2027-03-03-09-00-00"}
    files = {f"hw1_{s}_attempt_{time}_hw.ipynb": course.notebook(s) for s, time in times.items()}
    found = course.grade(files, "--due", "2027-03-01 17:00", "--late-penalty", "0.5pt")
    assert found == {"ann": ("5", WAITS), "bo": ("4", f"late (2 days); {WAITS}")}


def test_moodles_drafts_and_late_work_are_flagged(course):
    course.roster.write_text(
        "Identifier,Full name,ID number,Status,Grade,Maximum Grade\n"
        "Participant 1,A A,ann,Draft (not submitted),,7.00\n"
        "Participant 2,B B,bo,Submitted for grading - 1 day 2 hours late,,7.00"
    )
    names = {"ann": "A A_1", "bo": "B B_2"}
    files = {f"{n}_assignsubmission_file/hw.ipynb": course.notebook(s) for s, n in names.items()}
    found = course.grade(files, "--late-penalty", "1pt")
    assert found == {"ann": ("5", f"draft; {WAITS}"), "bo": ("3", f"late (2 days); {WAITS}")}


def worksheet(course, **rows):
    """Each student's status, and the day of March on which they handed in."""
    lines = ["Identifier,Full name,ID number,Status,Grade,Maximum Grade,Last modified (submission)"]
    for n, (student, (status, day)) in enumerate(rows.items(), 1):
        time = f"{at(day, 12):%A, %d %B %Y}, 12:00 PM" if day else "-"
        lines.append(f'Participant {n},{student},{student},"{status}",,7.00,"{time}"')
    course.roster.write_text("\n".join(lines))


def test_a_worksheet_older_than_the_work_does_not_make_it_on_time(course):
    ann, bo = (f"{name}_assignsubmission_file/hw.ipynb" for name in ("ann_1", "bo_2"))
    worksheet(course, ann=("Submitted for grading", 1), bo=("No submission", 0))
    options = "--due", "2027-03-01 17:00", "--late-penalty", "1pt"
    assert course.grade({ann: course.notebook("ann", h="no")}, *options)["ann"] == ("4", WAITS)
    found = course.grade({ann: course.notebook("ann"), bo: course.notebook("bo")})
    assert list(found.values()) == [("5", f"late-unknown; {WAITS}")] * 2
    assert "older than the work of ann, bo" in course.said
    worksheet(course, ann=("Submitted for grading", 2), bo=("Submitted for grading", 3))
    assert [score for score, _ in course.grade().values()] == ["4", "3"]


def test_an_extension_granted_in_moodle_counts(course):
    status = "Submitted for grading - Extension granted until: Friday, 5 March 2027, 5:00 PM"
    worksheet(course, ann=(status, 4), bo=(f"{status} - Graded", 6))
    files = {
        f"{s}_{n}_assignsubmission_file/hw.ipynb": course.notebook(s)
        for n, s in enumerate(["ann", "bo"], 1)
    }
    found = course.grade(files, "--due", "2027-03-01 17:00", "--late-penalty", "1pt")
    assert found == {"ann": ("5", WAITS), "bo": ("4", f"late (1 day); {WAITS}")}
