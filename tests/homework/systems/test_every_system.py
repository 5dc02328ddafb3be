"""What holds on every course system: whose grades stay, and what an import may touch."""

import re
import shutil
from pathlib import Path

import pytest

from tests.homework.systems import servers
from tests.homework.systems.servers import ANN, CY, DI, JOSE, Canvas, Person, rows_of

SERVERS = [Canvas, servers.Moodle, servers.MoodleGradebook, servers.Blackboard, servers.Brightspace]


@pytest.fixture(params=SERVERS)
def server(request):
    return request.param()


def scaled(server, score):
    """Moodle's gradebook does not export the points that an assignment has."""
    return score if isinstance(server, servers.MoodleGradebook) else score * 20 / 8


def test_scores_arrive_on_the_systems_scale(desk, server):
    notes = desk.export(server).send({ANN: 8, JOSE: 0, CY: 5.5})
    assert server.grades == {ANN: scaled(server, 8), JOSE: 0, CY: scaled(server, 5.5), DI: None}
    assert "kept" not in notes and "scaled" in notes


def test_an_old_export_undoes_no_grade_entered_since(desk, server):
    desk.export(server)
    server.quiz[ANN], server.grades[DI] = 5.0, 3.0
    desk.send({ANN: 8})
    assert (server.quiz[ANN], server.grades[DI]) == (5, 3)


def test_a_grade_changed_by_hand_is_kept_and_our_own_is_corrected(desk, server):
    desk.export(server).send({ANN: 4, JOSE: 4})
    desk.write({ANN: 5, JOSE: 5})  # Never imported.
    server.grades[JOSE], server.grades[CY] = 13.0, 1.0
    for _ in range(2):
        notes = desk.export(server).send({ANN: 6, JOSE: 6, CY: 6})
        assert server.grades == {ANN: scaled(server, 6), JOSE: 13, CY: 1, DI: None}
        assert re.findall(r"(\w+) \((\d+)", notes) == [("00234", "13"), ("S003", "1")]
    assert "kept" not in desk.send({ANN: 6, JOSE: 6, CY: 6}, overwrite=True)
    assert server.grades[JOSE] == server.grades[CY] == scaled(server, 6)


def test_going_back_to_an_old_export_undoes_no_grade_seen_since(desk, server):
    old = desk.export(server).roster
    desk.send({ANN: 4, JOSE: 4})
    server.grades[JOSE] = 13.0
    desk.export(server).send({ANN: 4, JOSE: 4})
    desk.roster = old
    assert "before a later one" in (notes := desk.send({ANN: 6, JOSE: 6}))
    assert (server.grades[ANN], server.grades[JOSE]) == (scaled(server, 6), 13)
    assert "changes the grades of S001 from" in notes


def test_a_grade_of_ours_that_no_longer_has_a_score_behind_it_is_named(desk, server):
    notes = desk.export(server).send({ANN: 4, CY: 4})
    assert "used before" not in notes and "no score" not in notes
    notes = desk.send({ANN: 4})
    assert "used before" in notes and "grades for S003, who now have no score" in notes


def test_a_classmates_score_does_not_make_a_grade_ours(desk, server):
    desk.export(server).send({ANN: 4, JOSE: 2})
    server.grades[JOSE] = server.grades[ANN]
    desk.export(server).send({ANN: 4, JOSE: 2})
    assert server.grades[JOSE] == scaled(server, 4)


def test_a_correction_gets_through_with_the_old_export(desk, server):
    desk.export(server).send({ANN: 4})
    desk.send({ANN: 6})
    assert server.grades[ANN] == scaled(server, 6)


@pytest.mark.parametrize("kind", SERVERS)
def test_no_cell_is_a_formula_or_has_an_apostrophe_added(desk, kind):
    odd = Person(505, "+Plus", '=HYPERLINK("x")', "odd", "S005", "")
    server = kind([ANN, odd])
    server.comments[ANN] = "- see me"
    desk.export(server).send({ANN: 8, odd: 4}, comment="=4 < 8")
    cells = [cell.strip() for row in rows_of(desk.sheet) for cell in row]
    assert not [cell for cell in cells if cell != "-" and cell.startswith(tuple("=+-@'"))]
    assert server.grades[odd] == scaled(server, 4)
    if kind in (servers.Moodle, servers.Blackboard):
        assert server.comments == {ANN: "<p>- see me</p>", odd: "<p>=4 &lt; 8</p>"}


@pytest.mark.parametrize("kind", [servers.Moodle, servers.Blackboard])
def test_our_comment_is_replaced_and_the_instructors_is_not(desk, kind):
    server = kind()
    desk.export(server).send({ANN: 4, JOSE: 4}, comment="-1 for h & n")
    server.comments[JOSE] = "See me"
    desk.export(server).send({ANN: 6, JOSE: 6}, comment="Better")
    assert (server.comments[ANN], server.comments[JOSE]) == ("Better", "See me")


@pytest.mark.parametrize("kind", [Canvas, servers.Blackboard, servers.Brightspace])
def test_a_column_that_we_add_is_imported(desk, kind):
    server = kind(column=False)
    assert "one is added" in desk.export(server).send({ANN: 6})
    assert server.grades[ANN] == 6 and set(server.quiz.values()) == {4}


@pytest.mark.parametrize(
    ("kind", "column"),
    [
        (Canvas, "Final Score"),
        (Canvas, "Advisor"),
        (servers.MoodleGradebook, "Assignment: hw1 (Percentage)"),
        (servers.Blackboard, "Total"),
        (servers.Blackboard, "Username"),
        (servers.Brightspace, "HW 1 Scheme Symbol"),
    ],
)
def test_a_column_that_takes_no_scores_is_refused(desk, kind, column):
    with pytest.raises(ValueError, match=f"cannot go into the column {re.escape(column)}"):
        desk.export(kind()).write({ANN: 6}, column=column)


@pytest.mark.parametrize("retype", [str.upper, lambda text: text.replace("(8)", "（8）")])
def test_a_retyped_header_still_names_the_column(desk, server, retype):
    server.ultra = True
    header, rows = server.export().decode().split("\n", 1)
    server.export = lambda: f"{retype(header)}\n{rows}".encode()
    assert "is added" not in desk.export(server).write({ANN: 6})
    assert f"{scaled(server, 6):g}" in next(r for r in rows_of(desk.sheet) if "ell" in "".join(r))


def test_a_released_folder_goes_by_its_last_import_file(desk):
    """That file had our scores as 10, and the export's own grades as 3.00."""
    server = Canvas()
    server.grades |= {ANN: "10", JOSE: "10", CY: 3.0, DI: "EX"}
    desk.sheet.write_bytes(server.export())
    server.grades |= {ANN: 10.0, JOSE: 12.0}
    desk.export(server).send(dict.fromkeys(server.people, 8))
    assert server.grades == {ANN: 20, JOSE: 12, CY: 3, DI: "EX"}


def test_the_record_of_format_1_is_read(desk):
    shutil.copy(Path(__file__).parents[1] / "fixtures/exported1/exported.json", desk.folder)
    server = Canvas()
    server.grades |= {ANN: 7.5, CY: 7.5}
    desk.export(server).send({ANN: 8, CY: 8})
    assert (server.grades[ANN], server.grades[CY]) == (20, 7.5)


@pytest.mark.parametrize(("text", "words"), [("{", "is damaged"), ('{"format": 2}', "Upgrade")])
def test_a_record_that_cannot_be_read_is_refused(desk, text, words):
    (desk.folder / "exported.json").write_text(text)
    with pytest.raises(ValueError, match=words):
        desk.export(Canvas()).write({ANN: 8})
