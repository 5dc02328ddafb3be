"""A made-up class with every trouble, from Canvas's roster to its gradebook."""

import os
import shutil
import zipfile

import pytest

import simcmp as sc
from simcmp.cli import main
from simcmp.exercises import Exercises
from simcmp.homework.runner import Runner
from tests.homework.made_up import Work, read_csv, write_csv

PEOPLE = ["ada", "messy", "slip", "copier", "twice", "broken", "absent", "loop", "hog", "idle"]
FORMULA, MARKUP = '=HYPERLINK("x")', "<script>alert(1)</script>"
ANSWER = "# Your answer to 11.1"


def typed_in(student, divisor=1):
    """11.1's answers as a student would type them, from the package and not from the checks."""
    ferry = Exercises(student, assignment="hw1").given("11.1")
    h = sc.bechhofer_h(ferry.k, ferry.p_star) / divisor
    n = sc.bechhofer_n(ferry.k, ferry.p_star, ferry.delta, ferry.sigma)
    return f"h = {h:.3f}\nn = {n}\nplan = {min(ferry.means, key=ferry.means.get)!r}"


def submissions(folder):
    def key(student):
        return Work(folder / "key.ipynb", student)

    snoop = (
        "import os, warnings\nwarnings.warn('careful')\nopen('litter.txt', 'w').close()\n"
        "assert 'GRADER_SECRET' not in os.environ\n%pip install nothing\nexit_code = 0"
    )
    messy = key(" MESSY.LOGIN ").add(ANSWER, snoop, after=False).duplicate(ANSWER)
    messy.write('ex.check("11.1"', "print('all right')").delete('ex.check("11.2"').strip()
    slip = key("slip").write(ANSWER, typed_in("slip", 2**0.5))
    slip.write("# Your answer to 11.5", f"reply = {FORMULA + MARKUP!r}")
    reseed = 'STUDENT_ID = "ada"\nex = Exercises("ada", assignment="hw1")\n'
    copier = Work(folder / "handout.ipynb", "ada").write(ANSWER, reseed + typed_in("ada"))
    return {
        "ada_0_10_renamed (1).ipynb": key("ada").write(ANSWER, typed_in("ada")),
        "ada_0_11_notes.pdf": b"%PDF",
        "messy_LATE_1_12_handout.ipynb": messy,
        "slip_2_13_handout.ipynb": slip,
        "copier_3_14_ada.ipynb": copier,
        "twice_4_99_handout-1.ipynb": key("twice"),
        "twice_4_15_handout.ipynb": Work(folder / "handout.ipynb", "twice"),
        "broken_5_16_handout.ipynb": bytes(key("broken"))[:500],
        "loop_7_17_handout.ipynb": key("loop").write(ANSWER, "while True:\n    print('x')"),
        "hog_8_18_handout.ipynb": key("hog").write(ANSWER, "big = np.ones(70_000_000)\nwhile 1: 0"),
        "idle_9_19_handout.ipynb": Work(folder / "handout.ipynb", "idle"),
        "stranger_77_20_absent.ipynb": key("absent"),
        "../absent.ipynb": key("absent"),
        "__MACOSX/._ada_0_10_renamed.ipynb": b"\0",
    }


def grade(home):
    options = ["--roster", str(home / "canvas.csv"), "--timeout", "8", "--memory", "500"]
    return main(["homework", "grade", str(home / "hw1"), str(home / "in" / "all.zip"), *options])


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    home = tmp_path_factory.mktemp("class")
    assert (
        main(["homework", "assign", str(home / "hw1"), "--problems", "11.1", "11.2", "11.5"]) == 0
    )
    lines = [
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),HW 1 (8),Final Score",
        "    Points Possible,,,,,5.00,14.00,(read only)",
        *(f'"{p.title()}, A",{n},{p},{p}.login,S1,4.00,,80' for n, p in enumerate(PEOPLE)),
    ]
    text = "\r\n".join(lines).replace('"Slip, A"', f"=1+1{MARKUP}").replace("Ada", "Adá")
    (home / "canvas.csv").write_text(text, encoding="utf-8-sig")
    (home / "in").mkdir()
    with zipfile.ZipFile(home / "in" / "all.zip", "w") as archive:
        for name, content in submissions(home / "hw1").items():
            archive.writestr(name, bytes(content))
    before = (home / "in" / "all.zip").read_bytes()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GRADER_SECRET", "made up")
        patch.chdir(home)
        assert grade(home) == 0
    assert (home / "in" / "all.zip").read_bytes() == before
    return home


@pytest.fixture
def again(graded, tmp_path, monkeypatch):
    """A copy of the graded folder, in which running any notebook is a failure."""
    monkeypatch.setattr(Runner, "run", lambda *_: 1 / 0)
    return shutil.copytree(graded, tmp_path / "copy")


def rows(home):
    return {row["student_id"]: row for row in read_csv(home / "hw1" / "grades.csv")}


@pytest.mark.parametrize(
    ("student", "score", "flags"),
    [
        ("ada", "5", ["unmarked"]),
        ("messy", "5", ["late", "unmarked"]),
        ("slip", "4", ["unmarked"]),
        ("twice", "5", ["duplicate", "unmarked"]),
        ("broken", "", ["corrupt"]),
        ("absent", "", ["missing"]),
        ("loop", "2", ["timed-out", "unmarked"]),
        ("hog", "2", ["out-of-memory", "unmarked"]),
        ("idle", "0", ["blank"]),
    ],
)
def test_each_trouble_has_its_status(graded, student, score, flags):
    row = rows(graded)[student]
    assert [part.split()[0] for part in row["status"].split("; ")] == flags
    assert (row["score"], row["max_score"]) == (score, "7")


def test_copied_numbers_earn_nothing_but_by_chance(graded):
    same = sum(
        a == b for a, b in zip(*(typed_in(s).split("\n") for s in ("ada", "copier")), strict=True)
    )
    assert same < 3
    row = rows(graded)["copier"]
    assert (row["score"], row["status"]) == (str(same), "id-mismatch (typed ada)")


def test_grades_have_a_column_for_each_problem_and_a_row_for_each_stray(graded):
    table = read_csv(graded / "hw1" / "grades.csv")
    assert list(table[0]) == [
        "student_id",
        "name",
        "score",
        "max_score",
        "status",
        "11.1",
        "11.2",
        "11.5",
    ]
    assert list(table[0].values())[:2] + list(table[0].values())[5:] == [
        "ada",
        "Adá, A",
        "3",
        "2",
        "",
    ]
    assert [(row["name"], row["status"][:9]) for row in table[len(PEOPLE) :]] == [
        ("stranger_77_20_absent.ipynb", "unmatched"),
        ("../absent.ipynb", "unmatched"),
    ]


def test_nothing_is_written_outside_the_assignment(graded):
    assert sorted(os.listdir(graded)) == ["canvas.csv", "hw1", "in"]
    assert os.listdir(graded / "in") == ["all.zip"]
    assert not list(graded.rglob("litter.txt"))


def test_canvas_gets_its_own_export_on_its_own_scale(graded):
    table = {row["SIS User ID"]: row for row in read_csv(graded / "hw1" / "lms_import.csv")}
    assert table[""]["Student"] == "    Points Possible"
    assert [table[p]["HW 1 (8)"] for p in ("ada", "slip")] == ["10", "8"]
    assert "absent" not in table and "broken" not in table  # A blank would erase a later grade.
    assert "Quiz (7)" not in table["ada"]


def test_feedback_and_summary_name_the_mistake_and_keep_text_as_text(graded):
    folder = graded / "hw1"
    assert sorted(page.stem for page in (folder / "feedback").iterdir()) == sorted(PEOPLE)
    for page in folder / "feedback" / "slip.html", folder / "summary.html":
        html = page.read_text(encoding="utf-8")
        assert "the other convention for h" in html
        assert "&lt;script&gt;" in html and "<script" not in html and "_hidden" not in html
    assert "11.1: Loading a car ferry" in (folder / "feedback" / "ada.html").read_text("utf-8")
    assert rows(graded)["slip"]["name"].startswith("'=")
    assert f"'{FORMULA}{MARKUP}" in [row["answer"] for row in read_csv(folder / "marks.csv")]


def test_marks_count_and_survive_regrading(again):
    path = again / "hw1" / "marks.csv"
    marks = read_csv(path)
    for row in marks:
        if row["student_id"] == "ada":
            row.update(mark="1,5", comment="Très bien")
        elif row["student_id"] == "loop":
            row["mark"] = "1"
    write_csv(path, marks, "utf-16", ";")
    saved = path.read_bytes()
    for _ in range(2):
        assert grade(again) == 0
        assert (rows(again)["ada"]["score"], rows(again)["ada"]["status"]) == ("6.5", "graded")
        assert (rows(again)["loop"]["score"], rows(again)["loop"]["status"]) == (
            "6",
            "timed-out (11.1)",
        )
        assert path.read_bytes() == saved
    assert "Très bien" in (again / "hw1" / "feedback" / "ada.html").read_text(encoding="utf-8")


def test_edits_to_the_results_are_kept(again, capsys):
    path = again / "hw1" / "grades.csv"
    path.write_bytes(edited := path.read_bytes() + b"my own note")
    assert grade(again) == 0
    assert (again / "hw1" / "earlier" / "grades-1.csv").read_bytes() == edited
    assert "had been edited" in capsys.readouterr().out


def test_scores_that_lack_marks_are_not_ready_to_import(again, capsys):
    assert grade(again) == 0
    assert "marks are missing from 6 of its scores" in capsys.readouterr().out
    path = again / "hw1" / "marks.csv"
    write_csv(path, [row | {"mark": "1"} for row in read_csv(path)])
    assert grade(again) == 0
    assert "Do not import" not in capsys.readouterr().out


def test_a_stopped_run_resumes_and_a_failure_of_the_grader_is_no_zero(again, monkeypatch):
    expected = rows(again)
    runs = sorted((again / "hw1" / "runs").glob("*.json"))
    next(run for run in runs if "HYPERLINK" in run.read_text()).unlink()
    assert grade(again) == 1
    assert [(s, r["score"]) for s, r in rows(again).items() if "not-run" in r["status"]] == [
        ("slip", "")
    ]

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Runner, "run", interrupt)
    assert grade(again) == 130
    monkeypatch.undo()
    assert grade(again) == 0
    assert rows(again) == expected
