import time
from datetime import datetime, timedelta

import pytest

from tests.homework.systems.servers import ANN, CLASS, CY, DI, JOSE, Moodle, MoodleGradebook


@pytest.fixture
def moodle():
    return Moodle()


@pytest.mark.parametrize("joint", ["/", "_/", "_", "/code/"])
@pytest.mark.parametrize("anonymous", [False, True])
def test_each_layout_of_the_download_is_matched_and_gets_feedback(desk, moodle, joint, anonymous):
    moodle.anonymous = anonymous
    files = {person: moodle.file(person, "cdee.ipynb", joint) for person in (ANN, JOSE)}
    assert desk.export(moodle).whose(dict.fromkeys(files.values(), "")) == [[ANN], [JOSE]]
    assert {student.anonymous for student in desk.roster.students} == {anonymous}
    desk.send({ANN: 8, JOSE: 4}, files=files)
    assert (moodle.grades[ANN], moodle.grades[JOSE]) == (20, 10)
    assert moodle.take_feedback(desk.zip) == {ANN: b"page of a_bell", JOSE: b"page of bell"}


def test_a_groups_id_is_never_read_as_a_participants(desk, moodle):
    moodle.teams, moodle.group_ids = True, {"Team 1": CY.number, "Team_2": 72}
    files = {moodle.file(ANN): "", moodle.file(DI): ""}
    assert desk.export(moodle).whose(files) == [[ANN, JOSE], [CY, DI]]
    for worksheet in Moodle(), MoodleGradebook():
        assert desk.export(worksheet).whose(files) == [[], []]
    assert "own grading worksheet" in desk.claims(files)[moodle.file(ANN)].doubt


def test_older_versions_give_each_member_the_groups_file(desk, moodle):
    moodle.teams = True
    names = "Team 1-Ann Bell_501", "Team 1-Participant_502", "Default group"
    files = {f"{name}_assignsubmission_file_/hw.ipynb": "" for name in names}
    assert desk.export(moodle).whose(files) == [[ANN], [JOSE], []]
    moodle = Moodle([person._replace(group="Default group") for person in CLASS])
    moodle.teams = True
    assert desk.export(moodle).whose(files)[2] == moodle.people


def test_groups_whose_names_read_alike_in_the_download_get_no_guess(desk):
    moodle = Moodle([ANN._replace(group="Team 2"), CY])
    moodle.teams = True
    assert desk.export(moodle).whose({moodle.file(CY): ""}) == [[]]
    assert desk.export(moodle, **{"Download ID": ["72"]}).whose({moodle.file(CY): ""}) == [[CY]]


def test_another_assignments_worksheet_gives_nobody_a_strangers_file(desk, moodle):
    other = Moodle([person._replace(number=1005 - person.number) for person in CLASS])
    assert desk.export(other).whose({moodle.file(ANN): ""}) == [[]]


@pytest.mark.parametrize("by_group", [False, True])
@pytest.mark.parametrize("first_id", [71, CY.number])
def test_a_groups_feedback_goes_to_no_stranger_in_any_version(desk, moodle, by_group, first_id):
    moodle.teams, moodle.group_ids["Team 1"] = True, first_id
    desk.export(moodle).write(dict.fromkeys(CLASS, 8), {p: moodle.file(p) for p in CLASS})
    found = moodle.take_feedback(desk.zip, by_group)
    assert all(page.decode() == f"page of {person.group}" for person, page in found.items())
    assert len(found) == 4 or (first_id == CY.number and DI in found)


def test_pages_left_out_of_the_zip_are_named(desk, moodle):
    files = {ANN: moodle.file(ANN)}
    assert "feedback.zip" not in desk.export(moodle).write({ANN: 8}, files)
    moodle.teams = True
    files = {person: moodle.file(person) for person in CLASS}
    assert "feedback.zip" not in desk.export(moodle).write(dict.fromkeys(CLASS, 8), files)
    notes = desk.write({ANN: 8, JOSE: 8}, {ANN: files[ANN], JOSE: files[JOSE]})
    assert not moodle.take_feedback(desk.zip, False) and "may not reach S001, 00234:" in notes


@pytest.mark.parametrize(
    ("status", "late_by", "draft"),
    [
        ("Submitted for grading - Graded", None, False),
        ("Submitted for grading - 1 day 2 hours late - Graded", timedelta(hours=26), False),
        ("Draft (not submitted) - 3 mins 1 sec late", timedelta(seconds=181), True),
        ("Submitted for grading - Extension granted until: Monday, 9 March 2026", None, False),
    ],
)
def test_drafts_and_late_work_are_known(desk, moodle, status, late_by, draft):
    moodle.status[ANN] = status
    [claim] = desk.export(moodle).claims({moodle.file(ANN): ""}).values()
    assert (claim.late, claim.late_by, claim.draft) == (bool(late_by), late_by, draft)
    assert claim.submitted == datetime(2026, 3, 2, 21, 5)


def test_a_first_import_leaves_moodles_own_guard_in_place(desk, moodle):
    desk.export(moodle)
    moodle.grades[ANN], moodle.changed[ANN] = 1.0, time.time()
    desk.send({ANN: 8})
    assert moodle.grades[ANN] == 1


def test_a_scale_gets_its_nearest_label(desk, moodle):
    moodle.scale = "-", " Fair", " Good"
    notes = desk.export(moodle).send({ANN: 9, JOSE: 4, CY: 1.9, DI: 2})
    assert list(moodle.grades.values()) == ["Good", "Fair", "-", "Fair"]
    assert "nearest step" in notes and "scaled" not in notes
    moodle.grades[ANN] = "-"
    desk.export(moodle).send({ANN: 8, JOSE: 8})
    assert (moodle.grades[ANN], moodle.grades[JOSE]) == ("-", "Good")


def test_what_the_importer_would_skip_is_mended_or_named(desk, moodle):
    moodle.locked = {JOSE}
    notes = desk.export(moodle).send({ANN: 9, JOSE: 4})
    assert moodle.grades[ANN] == 20 and "over the maximum, which S001 get" in notes
    assert "skip the grades of 00234" in notes
