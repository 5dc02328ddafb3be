import json
from pathlib import PurePosixPath
from types import SimpleNamespace

import pytest

from simcmp.homework.gradebook import Result, write_import
from simcmp.homework.owners import claims
from simcmp.homework.roster import read_roster
from simcmp.homework.submissions import Submission


class Desk:
    """An instructor's folder for hw1, out of 8, in which scores are given and not worked out."""

    def __init__(self, folder):
        self.folder, self.sheet = folder, folder / "lms_import.csv"
        self.zip = folder / "feedback.zip"

    def export(self, server, **added):
        """Each added column is a list of cells, for the last rows."""
        self.server, path = server, self.folder / "export.csv"
        lines = server.export()
        if added:
            lines = lines.decode(
                "utf-16" if lines.startswith(b"\xff") else "utf-8-sig"
            ).splitlines()
            mark = "\t" if "\t" in lines[0] else ","
            for name, cells in added.items():
                cells = [name, *[""] * (len(lines) - len(cells) - 1), *cells]
                lines = [f"{line}{mark}{cell}" for line, cell in zip(lines, cells, strict=True)]
            lines = "\n".join(lines).encode()
        path.write_bytes(lines)
        self.roster = read_roster(path)
        self.people = dict(zip(self.roster.students, server.people, strict=True))
        return self

    def claims(self, files):
        """A file is bytes, or a notebook given as the id typed in it."""
        read = []
        for saved, (name, content) in enumerate(files.items()):
            if isinstance(content, str):
                cell = {"cell_type": "code", "source": f"STUDENT_ID = {content!r}"}
                content = json.dumps({"cells": [cell]}).encode()
            read.append(Submission.read(PurePosixPath(name), saved, content))
        return {str(file.path): claim for file, claim in claims(self.roster, read).items()}

    def whose(self, files):
        return [[self.people[s] for s in claim.students] for claim in self.claims(files).values()]

    def write(self, scores, files=None, column=None, comment="", overwrite=False):
        """Return the notes. A student's page is their login, or their group's name."""
        results, notes = {}, []
        for student, person in self.people.items():
            file = (files or {}).get(person)
            page = f"page of {person.group if student.group else person.login}".encode()
            results[student] = Result(
                scores.get(person), comment, page, file and PurePosixPath(file)
            )
        assignment = SimpleNamespace(folder=self.folder, name="hw1", max_score=8)
        write_import(assignment, self.roster, results, column, notes, overwrite=overwrite)
        return " ".join(notes)

    def send(self, scores, **options):
        notes = self.write(scores, **options)
        self.server.take(self.sheet)
        return notes


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
