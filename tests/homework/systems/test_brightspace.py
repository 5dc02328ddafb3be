from datetime import datetime

import pytest

from tests.homework.systems.servers import ANN, CLASS, CY, DI, JOSE, Brightspace, Person

TWIN = Person(505, "Ann", "Bell", "abell2", "S005", "")


@pytest.fixture
def brightspace():
    return Brightspace()


@pytest.mark.parametrize("joint", ["/", " - "])
@pytest.mark.parametrize(
    "who", [None, "Núñez-OHara, José", "bell José Núñez-O'Hara", "00234 - Nunez-O'Hara, Jose"]
)
def test_each_form_of_name_is_matched_and_gets_feedback(desk, brightspace, joint, who):
    name = brightspace.file(JOSE, "Cy Dee - Mar 9, 2026 100 AM - x.ipynb", joint=joint, who=who)
    assert desk.export(brightspace).whose({name: "", "index.html": b"<html>"}) == [[JOSE]]
    desk.write({JOSE: 8}, {JOSE: name})
    assert brightspace.take_feedback(desk.zip) == {JOSE: b"page of bell"}


@pytest.mark.parametrize(
    ("time", "expected"),
    [
        ("Mar 2, 2026 115 PM", (13, 15)),
        ("Mar 2, 2026 1205 AM", (0, 5)),
        ("Mar 2, 2026 12_05 PM", (12, 5)),
        ("2 March 2026 2105", (21, 5)),
        ("2026-03-02 905 PM", (21, 5)),
    ],
)
def test_the_time_is_read_from_the_name(desk, brightspace, time, expected):
    [claim] = desk.export(brightspace).claims({brightspace.file(CY, time=time): ""}).values()
    assert claim.students and claim.submitted == datetime(2026, 3, 2, *expected)


def test_attempts_are_in_the_order_of_their_times_and_not_of_their_names(desk, brightspace):
    times = "Apr 1, 2026 1000 AM", "Mar 31, 2026 900 PM"
    files = {brightspace.file(CY, time=time): "" for time in times}
    later, earlier = desk.export(brightspace).claims(files).values()
    assert later.order > earlier.order


def test_namesakes_are_told_apart_by_what_they_typed_or_not_at_all(desk):
    server = Brightspace([ANN, TWIN, CY])
    files = [server.file(ANN), server.file(TWIN)]
    desk.export(server)
    for typed, whose in [
        (("a_bell", "S005"), [[ANN], [TWIN]]),
        (("a_bell", "a_bell"), [[], []]),
        (("cdee", ""), [[], []]),
    ]:
        assert desk.whose(dict(zip(files, typed, strict=True))) == whose
    desk.export(server, **{"Download ID": ["7501", "7505", ""]})
    assert desk.whose(dict.fromkeys(files, "")) == [[ANN], [TWIN]]


def test_nobody_gets_the_file_of_a_namesake_who_left_or_by_a_chance_likeness(desk, brightspace):
    files = {brightspace.file(ANN): "a_bell", brightspace.file(TWIN): "abell2"}
    files |= {"234-88 - Bell Hooks - Mar 2, 2026 905 PM/cdee.ipynb": "cdee"}
    assert desk.export(brightspace).whose(files) == [[ANN], [], []]


def test_anonymous_files_and_groups(desk, brightspace):
    files = {brightspace.file(ANN, who="Anonymous User 1"): "a_bell"}
    files |= {brightspace.file(CY, who="Team_2"): "cdee"}
    assert desk.export(brightspace).whose(files) == [[ANN], []]
    assert desk.export(brightspace, Group=[p.group for p in CLASS]).whose(files)[1] == [CY, DI]


def test_an_export_without_names_says_what_to_tick(desk, brightspace):
    brightspace.names = False
    [claim] = desk.export(brightspace).claims({brightspace.file(ANN): "a_bell"}).values()
    assert not claim.students and "First Name and Last Name" in claim.doubt
