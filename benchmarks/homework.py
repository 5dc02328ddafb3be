"""Time `simcmp homework grade` on a made-up class: python benchmarks/homework.py [students]."""

import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

CHAPTERS = ["3", "11"]
TARGET_SECONDS = 90


def simcmp(folder, *arguments):
    """Run the command, and return its wall time and the CPU time of all its processes.

    That counts the kernels: a server waits for all that they start, and the grader for the server.
    """
    program = "import sys; from simcmp.cli import main; sys.exit(main())"
    before, start = os.times(), time.perf_counter()
    subprocess.run([sys.executable, "-c", program, "homework", *arguments], cwd=folder, check=True)
    return time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])


def main(students):
    ids = [f"s{number:03d}" for number in range(students)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        simcmp(folder, "assign", "hw1", "--chapters", *CHAPTERS)
        key = (folder / "hw1" / "key.ipynb").read_text(encoding="utf-8")
        with zipfile.ZipFile(folder / "all.zip", "w") as archive:
            for student in ids:
                blank, typed = (json.dumps(f'STUDENT_ID = "{i}"')[1:-1] for i in ("", student))
                archive.writestr(f"{student}.ipynb", key.replace(blank, typed))
        (folder / "roster.csv").write_text("student_id,name\n" + "".join(f"{i},{i}\n" for i in ids))
        command = "grade", "hw1", "all.zip", "--roster", "roster.csv"
        wall, cpu = simcmp(folder, *command)
        again, _ = simcmp(folder, *command)
        items = json.loads((folder / "hw1" / "assignment.json").read_text())["items"]
        automatic = sum(item["points"] for item in items if item["kind"] != "written")
        rows = (folder / "hw1" / "grades.csv").read_text().splitlines()[1:]
        full = sum(row.split(",")[2] == str(automatic) for row in rows)
    print(f"{students} students, chapters {' and '.join(CHAPTERS)}, {os.cpu_count()} cores")
    print(f"first run: {wall:.0f} s (target {TARGET_SECONDS} s for 100), {cpu:.0f} s of CPU")
    print(f"second run, with nothing to run again: {again:.0f} s")
    print(f"{full} of {students} solved notebooks earned all {automatic} automatic points")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
