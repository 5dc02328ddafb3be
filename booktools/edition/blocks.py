"""MyST's boxes, drop-downs and definition lists, as Markdown that any notebook shows."""

import re
from collections.abc import Callable
from dataclasses import dataclass

_DIRECTIVE = re.compile(
    r"^(?P<fence>`{3,}|:{3,})\{(?P<kind>[\w:-]+)\} *(?P<title>.*)\n"
    r"(?P<options>(?::[\w-]+:.*\n)*)(?P<body>(?s:.*?))^(?P=fence)$",
    re.MULTILINE,
)
# Colab drops the style, and then the quotation inside still sets the box apart.
_FRAME = (
    '<div style="border: 2px solid #0072b2; border-radius: 6px; padding: 0 0.5em; margin: 1em 0">'
)


@dataclass(frozen=True)
class Directive:
    """A fenced MyST block, such as ``{admonition} Title`` with its options and its body."""

    kind: str
    title: str
    options: dict[str, str]
    body: str


def replace_directives(text: str, render: Callable[[Directive], str]) -> str:
    """Put what ``render`` returns in place of each directive, from the innermost outwards."""

    def replace(match: re.Match[str]) -> str:
        options = dict(re.findall(r":([\w-]+): *(.*)", match["options"]))
        body = replace_directives(match["body"].strip("\n"), render)
        return render(Directive(match["kind"], match["title"], options, body))

    return _DIRECTIVE.sub(replace, text)


def folded(title: str, body: str) -> str:
    summary = f"<summary><b>{title}</b></summary>"
    return f'<details style="margin-bottom: 1.5em">{summary}\n\n{body}\n\n</details>'


def quoted(title: str, body: str) -> str:
    return "\n".join(f"> {line}".rstrip() for line in f"**{title}**\n\n{body}".split("\n"))


def framed(title: str, body: str) -> str:
    return f"{_FRAME}\n\n{quoted(title, body)}\n\n</div>"


def without_definition_lists(text: str) -> str:
    """Set each term in bold, on a line above its definition."""
    return re.sub(r"(?m)^(\S.*)\n: ", r"**\1**<br>\n", text)
