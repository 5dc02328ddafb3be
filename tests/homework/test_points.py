import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from simcmp.cli import main
from simcmp.homework import source
from simcmp.homework.assign import assign
from simcmp.homework.assignment import load
from simcmp.homework.setting.handout import make_handout
from simcmp.homework.setting.labels import label
from simcmp.homework.setting.points import with_points
from simcmp.homework.setting.stated_points import stated_points
from tests.homework.own_notebooks import SOLUTION, hidden, write_notebook

TEST = "assert double(3) == 6"
WRITTEN = "### BEGIN SOLUTION\nOne point for linear, 1 point for why.\n### END SOLUTION"


def read(tmp_path, *sources):
    notebook = source.from_file("lab", write_notebook(tmp_path / "own.ipynb", sources), True)
    return notebook, label(notebook)


@pytest.mark.parametrize(
    ("comment", "points"),
    [
        ("# points: 2,5", 2.5),
        ("#Points = 2.5", 2.5),
        ("# points : .5", 0.5),
        ("# points: 1/2", 0.5),
        ("# points: 0,125", 0.125),
        ("# points: ２", 2),
        ("# points 4", 4),
        ("# pts: 3 (one for each case)", 3),
        ("# points: 3 for the mean", 3),
        ("# Test 1 points: 3", 3),
        ("# 5 points", 5),
        ("# 5 Points.", 5),
        ("# two points", 2),
        ("# ½ point", 0.5),
        ("# (2 pts)", 2),
        ("## [3 marks]", 3),
        ("# 2pt", 2),
        ("# Question 3 (1,5 points)", 1.5),
        ("# Q2: 4 points", 4),
        ("# The mean - 4 pts", 4),
        ("# This test is worth 4 points", 4),
        ("# Total: 6 points", 6),
        ('"""Checks the mean (2 points)"""', 2),
        ("x = 1  # 2 points", 2),
        ("# points: 2\n# Try it on 100 points of a grid", 2),
        ("# points: 2\nscore = 1  # 1 point", 2),
        ("# Uses 5 data sets", None),
        ("points = 50", None),
    ],
)
def test_points_are_read_as_people_write_them(comment, points):
    assert stated_points(new_code_cell(hidden(TEST, comment))) == points


@pytest.mark.parametrize(
    "comment",
    [
        "# points: 1,000",
        "# points: 2, 5",
        "# points: 2-3",
        "# points: 2 + 3",
        "# points: 2 each",
        "# points: -1",
        "# points: 1e2",
        "# points: 1.2.3",
        "# points: many",
        "# 1½ points",
        "# 2-3 points",
        "# 2, 5 points",
        "# 2 points each",
        "# half a point",
        "# points: 2\n# 5 points",
        "# number of points: 50",
        "# try it on 100 points",
        "a = 1  # 1 point\nb = 2  # 1 point",
        "# 1 point\na = 1\n# 1 point\nb = 2",
    ],
)
def test_points_that_could_be_read_in_two_ways_are_refused(comment):
    with pytest.raises(ValueError, match="points: 2.5"):
        stated_points(new_code_cell(hidden(TEST, comment)))


def test_a_written_answers_points_are_not_its_rubrics():
    assert stated_points(new_markdown_cell(f"**Why? (2 points)**\n{WRITTEN}")) == 2
    with pytest.raises(ValueError, match="may or may not"):
        stated_points(new_markdown_cell(WRITTEN))


def test_a_test_needs_no_hidden_part(tmp_path):
    setup = "x = range(100)  # 100 points"
    _, items = read(tmp_path, setup, SOLUTION, f"# 2 points\n{TEST}", TEST, hidden(TEST))
    assert [(item.name, item.points) for item in items] == [("q1", 2), ("q2", 1)]


def test_points_stated_only_above_a_test_are_refused(tmp_path):
    with pytest.raises(ValueError, match=r"Question 1 \(5 points\).* stands above"):
        read(tmp_path, "md:## Question 1 (5 points)", SOLUTION, hidden(TEST))


def test_chosen_points_are_shared_listed_and_shown(tmp_path, capsys):
    chosen = ["--points", "11.1=5", "11.2 method=2", "--points", "11.5=0,5"]
    folder = tmp_path / "hw1"
    problems = ["--problems", "11.1", "11.2", "11.5"]
    assert main(["homework", "assign", str(folder), *problems, *chosen]) == 0
    made = load(folder)
    points = {item.name: item.points for item in made.items}
    assert [points[f"11.1 {name}"] for name in ("h", "n", "plan")] == [1.67, 1.67, 1.66]
    assert (points["11.2 method"], points["11.5 reply"], made.max_score) == (2, 0.5, 8.5)
    said = " ".join(capsys.readouterr().out.split())
    assert "11.1 plan 1.66 points automatic" in said and "11.5 reply 0.5 points by hand" in said
    handout = (folder / "handout.ipynb").read_text(encoding="utf-8")
    assert "*5 points: 1.67 for `h`, 1.67 for `n`, 1.66 for `plan`.*" in handout


def test_an_answers_points_come_out_of_its_problems(hw):
    items = with_points(hw.items, ["11.1 n=3", "11.1=4"])
    assert [item.points for item in items[:3]] == [0.5, 3, 0.5]
    assert [item.points for item in with_points(items, ["11.1=6"])[:3]] == [2, 2, 2]


def test_chosen_points_replace_the_notebooks_own_in_the_handout(tmp_path):
    cells = SOLUTION, hidden(TEST, f"# Doubling (2 pts)\n{TEST}"), f"md:Why? (2 points)\n{WRITTEN}"
    notebook, items = read(tmp_path, *cells)
    handout = make_handout(notebook, with_points(items, ["q1=5", "q2=3"]), True)
    assert handout.cells[1].source == f"# 5 points\n# Doubling\n{TEST}"
    assert handout.cells[2].source == "*3 points*\n\nWhy?\nYOUR ANSWER HERE"


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (["11.9=2"], "no problem or item here"),
        (["11.1"], "a name and a number"),
        (["11.1=-1"], "a name and a number"),
        (["11.1=nan"], "a name and a number"),
        (["11.1=1,000"], "at most two decimals"),
        (["11.1=2", "11.1=3"], "two different values"),
        (["11.1=2", "11.1 h=3"], "but its answers 3"),
        (["11.1=0"], "nothing that earns points"),
    ],
)
def test_bad_points_are_refused(tmp_path, points, words):
    with pytest.raises(ValueError, match=words):
        assign(tmp_path / "hw1", problems=["11.1"], points=points)
    assert not list(tmp_path.iterdir())
