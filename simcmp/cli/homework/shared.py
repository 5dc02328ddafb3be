"""What the homework commands share."""

from importlib.util import find_spec

NO_SANDBOX = (
    "Grading runs your students' code with your permissions. It has a scratch folder and limits "
    "on time and memory, but it is no sandbox: use a spare account or a container."
)
PUBLIC = "The book's solutions are public, and are installed with simcmp."


def require(package: str) -> None:
    if find_spec(package) is None:
        raise ValueError(
            f"simcmp homework needs {package}. Install simcmp again with its extra for "
            "instructors, simcmp[teach]."
        )
