"""Rosters as they are saved, whose a file is, and the exports that go back."""

import csv
from pathlib import PurePosixPath
from types import SimpleNamespace

import pytest

from simcmp.homework.gradebook import Result, write_import
from simcmp.homework.owners import claims
from simcmp.homework.roster import read_roster
from simcmp.homework.submissions import Submission

PLAIN = "student_id,name\n007,José Núñez\nAB_12,Ann Bell\n501,Cy Dee\n"
CANVAS = (
    "Student,ID,SIS Login ID,Section,Quiz (3),Final Score\n,,,,Manual Posting,\n"
    '    Points Possible,,,,5,(read only)\n"Bell, Ann",501,ab12,S1,4,80\n'
    '"Student, Test",9,f0,S1,,\n'
)
MOODLE = (
    "Identifier,Full name,Email address,Status,Grade,Maximum Grade\n"
    "Participant 501,Ann Bell,ab12@example.org,Submitted,,100.00\n"
    "Participant 502,Ann Bell,ab13@example.org,No submission,12.00,100.00\n"
)
MOODLE_GRADES = (
    "First name,Last name,ID number,Email address,Assignment: hw1 (Real),"
    "Last downloaded from this course\nAnn,Bell,ab12,ann@example.org,-,1700000000\n"
)


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **options):
        (tmp_path / "roster.csv").write_bytes(text.encode(saved_as))
        return read_roster(tmp_path / "roster.csv", **options)

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN, "cp1252"),
        (PLAIN.replace(",", "\t"), "utf-16"),
        (PLAIN.replace(",", ";").replace("\n", "\r\n"), "utf-8"),
        ("Class list,\n\n" + PLAIN.replace(",", " , ") + ",\nTotal,3\n", "utf-8"),
        (PLAIN.replace("é N", "e\u0301\xa0N"), "utf-8"),
        (PLAIN.replace("student_id,name", "Student ID,Name") + "501,Cy Dee\n", "utf-8"),
        (PLAIN.replace("007", "'007").replace("501", "501.0"), "utf-8"),
    ],
)
def test_a_roster_reads_the_same_however_it_was_saved(read, text, encoding):
    students = [(student.id, student.name) for student in read(text, encoding).students]
    assert students == [("007", "José Núñez"), ("AB_12", "Ann Bell"), ("501", "Cy Dee")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("who,name\n1,Ann\n", "no column called student_id"),
        ("student_id,name\n", "lists no students"),
        (PLAIN + "ab_12,Another\n", "row 5: ab_12 is also the id of Ann Bell"),
        (PLAIN + ",Nobody\n", "row 5: 'Nobody' has no id"),
        (PLAIN + "9.03E+11,Long\n", "rewritten the id"),
    ],
)
def test_a_doubtful_roster_is_refused(read, text, words):
    with pytest.raises(ValueError, match=words):
        read(text)


def test_the_column_of_ids_can_be_named(read):
    assert read("who,name\n1,Ann\n", id_column="who").students[0].id == "1"
    assert read(CANVAS, id_column="ID").students[0].id == "501"


@pytest.mark.parametrize(
    ("roster", "file", "owner"),
    [
        (PLAIN, "ab_12.IPYNB", "AB_12"),
        (PLAIN, "7.ipynb", "007"),
        (PLAIN, "class/501 (7).ipynb", "501"),
        (PLAIN, "hw7_501.ipynb", "501"),
        (PLAIN, "501/handout.ipynb", "501"),
        (PLAIN, "501_007.ipynb", None),
        (PLAIN, "5011.ipynb", None),
        (PLAIN, "nunezjose_33_44_501.ipynb", "007"),
        (PLAIN, "Ann Bell_501_assignsubmission_file_/007.ipynb", "AB_12"),
        (PLAIN, "Somebody_501_assignsubmission_file_/007.ipynb", None),
        (PLAIN, "hw_1_2_ab_12_attempt_2026-03-02-21-05-00_501.ipynb", "AB_12"),
        (PLAIN, "501-9 - Ann Bell - Mar 2, 2026 905 PM/007.ipynb", "AB_12"),
        (CANVAS, "bellann_501_9001_hw_1_2_x.ipynb", "ab12"),
        (CANVAS, "bellann_LATE_501_9001_hw.ipynb", "ab12"),
        (CANVAS, "other_502_501_ab12.ipynb", None),
        (MOODLE, "Ann Bell_502_assignsubmission_file/hw.ipynb", "ab13@example.org"),
        (MOODLE, "Ann Bell_501_assignsubmission_file_ab13.ipynb", "ab12@example.org"),
        (MOODLE, "ab13.ipynb", "ab13@example.org"),
        (MOODLE, "502.ipynb", None),
        (MOODLE_GRADES, "Ann Bell_77_assignsubmission_file_/hw.ipynb", "ab12"),
    ],
)
def test_whose_a_file_is(read, roster, file, owner):
    [claim] = claims(read(roster), [Submission(PurePosixPath(file), 0)]).values()
    assert [student.id for student in claim.students] == [owner] * bool(owner)


@pytest.fixture
def filled(tmp_path):
    def filled(roster, scores, column=None):
        results = dict(zip(roster.students, map(Result, scores), strict=True))
        assignment = SimpleNamespace(folder=tmp_path, name="hw1", max_score=8)
        [path] = write_import(assignment, roster, results, column, [], overwrite=True)
        return list(csv.reader(path.read_text().splitlines()))

    return filled


def test_canvas_gets_a_new_column_or_the_one_named(read, filled):
    assert [row[4] for row in filled(read(CANVAS), [6])] == ["hw1", "8", "6"]
    assert [row[4] for row in filled(read(CANVAS), [6], "Quiz")] == ["Quiz (3)", "5", "3.75"]
    with pytest.raises(ValueError, match="--column must name one column"):
        filled(read(CANVAS), [6], "Exam")


def test_moodle_gets_its_scale_and_keeps_a_grade_that_we_lack(read, filled):
    assert [row[4] for row in filled(read(MOODLE), [7, None])] == ["Grade", "87.5", "12.00"]
    assert filled(read(MOODLE_GRADES), [7])[1][4] == "7"
