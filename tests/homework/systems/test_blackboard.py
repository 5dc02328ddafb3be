from datetime import datetime

import pytest

from tests.homework.systems.servers import ANN, CLASS, CY, DI, JOSE, Blackboard, Person


@pytest.fixture(params=[False, True], ids=["original", "ultra"])
def blackboard(request):
    server = Blackboard()
    server.ultra = request.param
    return server


@pytest.mark.parametrize("receipts", [False, True])
def test_underscores_in_titles_and_usernames_mislead_nobody(desk, blackboard, receipts):
    """The usernames a_bell and x_cdee end in those of two other students."""
    people = [ANN, JOSE, DI, Person(0, "Not", "Here", "x_cdee", "", "")]
    files = {blackboard.file(person, "cdee_1_2_x.ipynb"): "" for person in people}
    for person in people * receipts:
        files |= blackboard.receipt(person)
    assert desk.export(blackboard).whose(files) == [[ANN], [JOSE], [DI], []]
    assert "x_cdee is no username" in list(desk.claims(files).values())[3].doubt


def test_a_lone_file_that_reads_two_ways_needs_its_receipt(desk, blackboard):
    files = {blackboard.file(ANN): ""}
    assert desk.export(blackboard).whose(files) == [[]]
    assert desk.whose(files | blackboard.receipt(ANN)) == [[ANN]]


def test_a_receipt_names_a_renamed_file_and_stands_in_for_none(desk, blackboard):
    files = {"f3a9.ipynb": ""} | blackboard.receipt(CY, "f3a9.ipynb") | blackboard.receipt(DI)
    assert desk.export(blackboard).whose(files) == [[CY], [DI]]


def test_attempts_are_in_the_order_of_their_times(desk, blackboard):
    files = {blackboard.file(CY, time=f"2026-03-0{day}-21-05-00"): "" for day in (3, 2)}
    later, earlier = desk.export(blackboard).claims(files).values()
    assert later.order > earlier.order and later.submitted == datetime(2026, 3, 3, 21, 5)


def test_a_groups_attempt_needs_the_column_of_groups(desk, blackboard):
    files = {blackboard.file(CY, who="Team_2"): ""}
    assert "add a column Group" in next(iter(desk.export(blackboard).claims(files).values())).doubt
    assert desk.export(blackboard, Group=[p.group for p in CLASS]).whose(files) == [[CY, DI]]


def test_a_grade_behind_a_new_attempt_is_still_the_instructors(desk, blackboard):
    blackboard.grades |= {ANN: "Needs Grading(3.00)", JOSE: "Exempt", CY: "In Progress"}
    notes = desk.export(blackboard).send({ANN: 8, JOSE: 8, CY: 8})
    assert list(blackboard.grades.values()) == [3, "Exempt", 20, None]
    assert "00234 (Exempt, not 20)" in notes
