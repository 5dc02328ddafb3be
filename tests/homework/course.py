"""A small course that is graded without kernels, for the tests of what a folder keeps."""

import re
import shutil
import zipfile
from pathlib import Path

from simcmp.cli import main
from simcmp.homework.outcomes import Outcome, Run
from tests.homework.made_up import Work, read_csv, write_csv

FIXTURES = Path(__file__).parent / "fixtures"
NUMBERS = {"ann": 1, "bo": 2, "cy": 3, "di": 4, "ed": 5}
RIGHT = {"h": "ok", "n": "ok", "plan": "ok", "method": "ok", "reason": "ok", "reply": "Words"}


class Reader:
    """Stands in for the runner. It reads ``h = "ok"`` as right, and ``"ok ann"`` as right for ann.

    ``"def ..."`` is a wrong answer with no value to show, and ``"lost ..."`` is unplaced work.
    """

    def __init__(self, assignment, *_):
        self.items, self.stop = assignment.every_item, self

    def set(self):
        pass

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def run_or_recall(self, rebuilt, *_):
        code = "\n".join(step.source for step in rebuilt.steps if not step.item)
        student = re.search(r"STUDENT_ID = '(.*)'", code)[1]
        run = Run()
        for item in self.items:
            said = re.search(rf"{item.answer} = [\"'](.*)[\"']", code)[1]
            if said.startswith("lost"):
                outcome = Outcome("wrong", "Too low.", answer="3", unplaced=said)
            elif item.kind == "written":
                outcome = Outcome("written", answer=said)
            elif said in ("ok", f"ok {student}"):
                outcome = Outcome("right", answer=said, points=item.points)
            else:
                outcome = Outcome("wrong", "No.", answer="" if said.startswith("def") else said)
            run.outcomes[item.name] = outcome
        return run


class Course:
    """Three points for 11.1, two for 11.2, and two by hand for 11.5. Canvas has it out of 14."""

    def __init__(self, home, capsys, graded=False):
        self.home, self.capsys, self.folder = home, capsys, home / "hw1"
        shutil.copytree(FIXTURES / "graded-by-release", home, dirs_exist_ok=True)
        if not graded:
            shutil.rmtree(self.folder)
            self.folder.mkdir()
            shutil.copy(FIXTURES / "graded-by-release" / "hw1" / "assignment.json", self.folder)
        self.roster, self.uploads = home / "canvas.csv", 20

    def notebook(self, typed, **answers):
        work, said = Work(self.home / "key.json", typed), RIGHT | answers
        cells = {"11.1": ["h", "n", "plan"], "11.2": ["method", "reason"], "11.5": ["reply"]}
        for problem, names in cells.items():
            lines = (f'{name} = "{said[name]}"' for name in names)
            work.write(f"# Your answer to {problem}", "\n".join(lines))
        return bytes(work)

    def upload(self, student, typed=None, late=False, **answers):
        """A file as Canvas names it."""
        self.uploads += 1
        name = f"{student}a_{'LATE_' * late}{NUMBERS[student]}_{self.uploads}_hw.ipynb"
        return {name: self.notebook(student if typed is None else typed, **answers)}

    def run(self, command, *arguments):
        self.capsys.readouterr()
        status = main(["homework", command, str(self.folder), *map(str, arguments)])
        self.said = "".join(self.capsys.readouterr())
        return status

    def grade(self, files=None, *options, status=0, dated=(2027, 3, 1, 12, 0, 0)):
        """Grade a download, and delete it. Return each student's score and status."""
        download = self.home / "download.zip"
        with zipfile.ZipFile(download, "w") as archive:
            for name, content in (files or {}).items():
                archive.writestr(zipfile.ZipInfo(name, dated), content)
        found = self.run("grade", *[download] * bool(files), "--roster", self.roster, *options)
        download.unlink()
        assert found == status, self.said
        if not status:
            return {key: (row["score"], row["status"]) for key, row in self.grades().items()}

    def grades(self):
        return {r["student_id"] or r["name"]: r for r in read_csv(self.folder / "grades.csv")}

    def marks(self):
        return read_csv(self.folder / "marks.csv")

    def mark(self, student, item, mark):
        """Fill in a student's last row for an item, or add one."""
        rows = self.marks()
        found = [row for row in rows if (row["student_id"], row["item"]) == (student, item)]
        if not found:
            rows += (found := [dict.fromkeys(rows[0], "") | {"student_id": student, "item": item}])
        found[-1]["mark"] = mark
        write_csv(self.folder / "marks.csv", rows)

    def copy_row(self, place, **changes):
        rows = self.marks()
        write_csv(self.folder / "marks.csv", [*rows, rows[place] | changes])

    def adjust(self, text):
        (self.folder / "adjustments.csv").write_text(text)

    def page(self, name):
        return (self.folder / f"{name}.html").read_text(encoding="utf-8")


def course_for(tmp_path, capsys, monkeypatch, graded=False):
    monkeypatch.setattr("simcmp.homework.grade.Runner", Reader)
    return Course(tmp_path, capsys, graded)
