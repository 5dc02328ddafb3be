import json

import nbformat
import pytest

from tests.homework.systems.servers import ANN, CLASS, CY, DI, JOSE, Canvas, Person

GROUPS = [*(person.group for person in CLASS), ""]


@pytest.fixture
def canvas():
    return Canvas()


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize("split_names", [False, True])
def test_each_form_of_export_goes_back(desk, canvas, split_names, separator):
    canvas.split_names, canvas.separator = split_names, separator
    canvas.grades[DI] = 2.5
    desk.export(canvas).send({ANN: 5.5})
    assert desk.roster.students[1].name == "Núñez-O'Hara, José"
    assert desk.whose({canvas.file(JOSE): ""}) == [[JOSE]]
    assert (canvas.grades[ANN], canvas.grades[DI], canvas.out_of) == (13.75, 2.5, 20)


def test_an_excused_student_stays_excused(desk, canvas):
    canvas.grades |= {ANN: "EX", DI: "EX"}
    notes = desk.export(canvas).send({ANN: 8, CY: 8})
    assert canvas.grades == {ANN: "EX", JOSE: None, CY: 20, DI: "EX"}
    assert "S001 (EX, not 20), S004 (EX)" in notes


def test_a_title_like_a_totals_is_not_dropped(desk, canvas):
    canvas.title = "Final Points problem"
    desk.export(canvas).send({ANN: 8}, column="Final Points problem")
    assert canvas.grades[ANN] == 20


def test_anonymous_files_go_by_the_id_that_only_one_of_them_has(desk, canvas):
    canvas.anonymous = True
    files = {canvas.file(ANN, late=True): "A_Bell", canvas.file(JOSE): "cdee"}
    files |= {canvas.file(CY): "S003", canvas.file(DI): ""}
    assert desk.export(canvas).whose(files) == [[ANN], [], [], []]
    first, *_, last = desk.claims(files).values()
    assert first.late and not last.late and "Download ID to the roster, with xQ615" in last.doubt
    desk.export(canvas, **{"Download ID": ["xQ613", "", "xQ615", ""]})
    assert desk.whose(files) == [[ANN], [JOSE], [CY], [DI]]
    notes = desk.send({ANN: 8}, files={ANN: canvas.file(ANN, late=True)})
    assert "while it hides the names" in notes and "kept" not in notes
    assert canvas.grades[ANN] == 20 and list(canvas.take_feedback(desk.zip)) == [ANN]


def test_an_upload_counts_once_under_its_latest_name(desk, canvas):
    files = {canvas.file(ANN, late=True): "x", canvas.file(ANN): "x"}
    canvas.anonymous = True
    found = desk.export(canvas).claims(files | {canvas.file(ANN): "x"})
    assert [(name, claim.late) for name, claim in found.items()] == [
        ("bellann_501_9501_hw.ipynb", False)
    ]


def test_members_graded_singly_each_keep_their_copy_of_one_upload(desk, canvas):
    files = {"bellann_501_77_hw.ipynb": "x", "deecy_503_77_hw.ipynb": "x"}
    assert desk.export(canvas).whose(files) == [[ANN], [CY]]


def test_the_later_upload_comes_later_whatever_its_date(desk, canvas):
    files = {canvas.file(ANN, upload=10_000): "", canvas.file(ANN, upload=900): ""}
    later, earlier = desk.export(canvas).claims(files).values()
    assert later.order > earlier.order


def test_a_groups_file_is_all_its_members_once_the_export_names_them(desk, canvas):
    name = canvas.file(ANN, group=True)
    assert desk.export(canvas).whose({name: ""}) == [[ANN]]
    assert "(team1)" in (notes := desk.write({ANN: 8}, {ANN: name})) and "column Group" in notes
    assert "group" not in desk.write({JOSE: 8}, {JOSE: canvas.file(JOSE)})
    files = {name: "", canvas.file(DI, group=True): "", canvas.file(CY): ""}
    assert desk.export(canvas, Group=GROUPS).whose(files) == [[ANN, JOSE], [CY, DI], [CY]]


def test_no_part_of_a_name_that_the_student_chose_counts(desk, canvas):
    tails = "502_1_x.ipynb", "Cy Dee_503_assignsubmission_file.ipynb", "link.ipynb"
    files = {canvas.file(ANN, tail): tail for tail in tails} | {"deecy_503_text.html": b"<p>"}
    stranger = Person(777, "Ann", "Bell", "", "", "")
    assert desk.export(canvas).whose(files | {canvas.file(stranger): "a_bell"}) == [
        *[[ANN]] * 3,
        [CY],
        [],
    ]


def test_feedback_reaches_each_student_as_a_notebook(desk, canvas):
    files = {ANN: canvas.file(ANN, "link_1.ipynb", late=True), JOSE: canvas.file(JOSE)}
    desk.export(canvas).write({ANN: 8, JOSE: 8, CY: 8}, files | {CY: "cdee.ipynb"})
    found = canvas.take_feedback(desk.zip)
    assert list(found) == [ANN, JOSE]
    nbformat.validate(notebook := json.loads(found[ANN]))
    assert notebook["cells"][0]["outputs"][0]["data"] == {"text/html": "page of a_bell"}
