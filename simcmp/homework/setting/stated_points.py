"""Reading the points that a cell says it is worth, in any of the ways that people write them."""

import re
import unicodedata
from fractions import Fraction

from nbformat import NotebookNode

_WORDS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
_UNIT = r"(?:points?|pts?|marks?)(?:\(s\)|\b)\.?"
_NUMBER = rf"(?:\d+/[1-9]\d*|\d+(?:[.,]\d+)?|\.\d+|{'|'.join(_WORDS)})"
_LEAD = r"(?:(?:total|max|maximum|worth|for)\.?:? +)?"
_START = r"(?:^|(?<=[(\[:;|—–])|(?<=\D,)|(?<=\D -)|(?<=\. )|(?<=worth ))"
_END = r"(?= *(?:$|[)\]:;|—–(]|[.,](?: *$| +\D)|- +\D))"
_CLEAR = re.compile(
    rf"(?:{_START}|(?<=\d ))\s*{_LEAD}{_UNIT} *[:=] *({_NUMBER})(?: *{_UNIT})?(?:{_END}| +for\b)"
    rf"|^{_UNIT} +({_NUMBER}){_END}"
    rf"|{_START}\s*{_LEAD}({_NUMBER}) *{_UNIT}(?: (?:in )?total)?{_END}",
    re.IGNORECASE,
)
_LOOSE = re.compile(
    rf"(?:\d|\b(?:{'|'.join(_WORDS)}|half a)\b)[ -]*{_UNIT}|\b{_UNIT} *(?:[:=]|\d)",
    re.IGNORECASE,
)
_SOLUTION = re.compile(r"(?s)BEGIN (SOLUTION|MARK SCHEME).*?END \1")
_LABELLED = re.compile(r"(?im)^.*\bpoints: *\d.*$")
_HINT = 'Say it once, on a line of its own, as "points: 2.5", and reword the rest.'


def _lines(cell: NotebookNode) -> tuple[list[str], list[str]]:
    """The lines that may state the cell's points, and those that more likely state a part's."""
    text = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[¼-¾])", " ", cell.source))
    text = text.replace("\N{FRACTION SLASH}", "/")
    if cell.cell_type == "code":
        main = re.findall(r"""(?m)^[ \t]*(?:#|"{3}|'{3})(.*)$""", text)
        aside = re.findall(r"""(?m)^[ \t]*[^#\s].*[ \t]#([^"'\n]*)$""", text)
    else:
        rubric = "\n".join(found[0] for found in _SOLUTION.finditer(text))
        main = _SOLUTION.sub("", text).split("\n") + _LABELLED.findall(rubric)
        aside = rubric.split("\n")

    def bare(lines: list[str]) -> list[str]:
        return [re.sub(r"<!--|-->|[*_`\"']", "", line).strip("#> \t") for line in lines]

    return bare(main), bare(aside)


def _clear(lines: list[str]) -> list[tuple[str, str]]:
    return [(line, "".join(groups)) for line in lines for groups in _CLEAR.findall(line)]


def _value(line: str, number: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", number):
        raise ValueError(f'"{line}" could hold a decimal comma or a thousands mark. {_HINT}')
    if number.lower() in _WORDS:
        return float(_WORDS.index(number.lower()))
    return float(Fraction(number.replace(",", ".")))


def mentions_points(cell: NotebookNode) -> str:
    """The first line of a cell that clearly gives points, or ""."""
    return next((line for line, _ in _clear(_lines(cell)[0])), "")


def stated_points(cell: NotebookNode) -> float | None:
    """A graded cell's points, or None if it says nothing of them. Refuses what is unclear.

    >>> from nbformat.v4 import new_code_cell
    >>> [stated_points(new_code_cell(c)) for c in ("# points: 2,5", "# Q1 (2 pts)", "# Q1")]
    [2.5, 2.0, None]
    """
    main, aside = _lines(cell)
    found = _clear(main)
    if not found and sum(bool(_LOOSE.search(line)) for line in main + aside) == 1:
        # A lone remark counts if it is plain: after a line of code, or alone on a rubric's line.
        plain = cell.cell_type == "code"
        found = _clear([line for line in aside if plain or _CLEAR.fullmatch(line.strip("()[]"))])
    values = {_value(*pair) for pair in found}
    # "1 point" said twice may mean 2, but "points: 1" is the whole cell's.
    if len(values) > 1 or sum(not _LABELLED.match(line) for line, _ in found) > 1:
        said = '" and "'.join(dict.fromkeys(line for line, _ in found))
        raise ValueError(f'One cell gives points more than once, in "{said}". {_HINT}')
    if values:
        return values.pop()
    if unclear := next(filter(_LOOSE.search, main + aside), None):
        raise ValueError(f'"{unclear}" may or may not give the cell\'s points. {_HINT}')
    return None


def without_points(cell: NotebookNode) -> str:
    """A cell's text without its statement of points, which is to be given afresh."""
    text = cell.source
    for line, _ in _clear([line for lines in _lines(cell) for line in lines]):
        rest = re.sub(r"\( *\)|\[ *\]", "", _CLEAR.sub("", line)).strip(" :,-")
        text = text.replace(line, rest, 1)
    return re.sub(r"(?m)^#+ *\n", "", text) if cell.cell_type == "code" else text
