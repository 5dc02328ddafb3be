"""A small class on each system, through the command. They share a folder's runs, and so kernels."""

import shutil
import zipfile

import pytest

from simcmp.cli import main
from tests.homework.made_up import Work, read_csv
from tests.homework.systems import servers
from tests.homework.systems.servers import ANN, CY, DI, JOSE


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """Three points for 11.1, and two for 11.2."""
    folder = tmp_path_factory.mktemp("systems") / "hw1"
    assert main(["homework", "assign", str(folder), "--problems", "11.1", "11.2"]) == 0
    return folder


def grade(shared, home, server, files):
    folder = shutil.copytree(shared, home / "hw1")
    (home / "export.csv").write_bytes(server.export())
    with zipfile.ZipFile(home / "download.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, bytes(content))
    arguments = [folder, home / "download.zip", "--roster", home / "export.csv"]
    assert main(["homework", "grade", *map(str, arguments)]) == 0
    shutil.copytree(folder / "runs", shared / "runs", dirs_exist_ok=True)
    server.take(folder / "lms_import.csv")
    return folder, [row["status"].split()[0] for row in read_csv(folder / "grades.csv")]


def work(shared):
    partly = Work(shared / "key.ipynb", JOSE.login).write(
        "# Your answer to 11.1", "h = n = plan = 0"
    )
    return {ANN: Work(shared / "key.ipynb", ANN.login), JOSE: partly}


@pytest.mark.parametrize(
    "kind", [servers.Canvas, servers.Moodle, servers.Blackboard, servers.Brightspace]
)
def test_a_class_goes_from_download_to_import(shared, tmp_path, kind):
    server = kind()
    server.grades[DI] = 11.0
    files = {server.file(person): notebook for person, notebook in work(shared).items()}
    if kind is servers.Blackboard:
        files |= server.receipt(ANN) | server.receipt(JOSE)
    elif kind is servers.Brightspace:
        files["index.html"] = b"<html></html>"
    folder, statuses = grade(shared, tmp_path, server, files)
    assert statuses == ["graded", "graded", "missing", "missing"]
    assert server.grades == {ANN: 20, JOSE: 8, CY: None, DI: 11}
    if kind is servers.Blackboard:
        assert server.comments[JOSE] and not (folder / "feedback.zip").exists()
    else:
        pages = server.take_feedback(folder / "feedback.zip")
        assert list(pages) == [ANN, JOSE] and ANN.sis in pages[ANN].decode()


def test_a_moodle_group_shares_its_grade_and_a_stranger_gets_none(shared, tmp_path):
    server = servers.Moodle()
    server.teams, server.group_ids["Team 1"] = True, CY.number
    grade(shared, tmp_path, server, {server.file(ANN): work(shared)[ANN]})
    assert server.grades == {ANN: 20, JOSE: 20, CY: None, DI: None}


def test_anonymous_marking_on_moodle_is_on_the_numbers_that_were_worked_with(shared, tmp_path):
    server = servers.Moodle()
    server.anonymous, server.status[ANN] = True, "Draft (not submitted)"
    _, statuses = grade(shared, tmp_path, server, {server.file(ANN): work(shared)[ANN]})
    assert statuses[0] == "draft" and server.grades[ANN] == 20
