"""A page's MyST, as plain Markdown that JupyterLab, Colab and VS Code all show alike."""

import re

from booktools.edition import blocks
from booktools.edition.book import CODE_BLOCK, Book, Label
from booktools.edition.citations import Work
from booktools.edition.places import Place

# One pass, so that nothing inside code or mathematics is taken for markup.
_INLINE = re.compile(
    rf"{CODE_BLOCK}"
    r"|\{(?P<role>[a-z:]+)\}`(?P<target>[^`]+)`"
    r"|(?<!`)`[^`\n]+`"
    r"|(?P<currency>\\\$)"
    r"|\$\$(?P<display>(?s:.+?))\$\$(?: *\((?P<label>[\w-]+)\))?"
    r"|\$(?P<maths>(?:\\.|[^$\\])+)\$"
    r"|\]\((?:(?P<page>\w+)\.(?:ipynb|md))?(?:#(?P<anchor>[\w-]+))?\)",
    re.MULTILINE,
)
_NAMES = {"eq": "({})", "numref": "Figure {}", "prf:ref": "Theorem {}"}
_WORD = re.compile(r"\w", re.ASCII)


class Prose:
    """Converts the text of the page ``name``, and gathers the works that it has ``cited``."""

    def __init__(self, book: Book, name: str, place: Place) -> None:
        self.book, self.name, self.place = book, name, place
        self.cited: set[Work] = set()

    def plain(self, text: str) -> str:
        text = re.sub(r"(?m)^#+ (.+)", self._heading, _INLINE.sub(self._inline, text))
        return blocks.replace_directives(blocks.without_definition_lists(text), self._directive)

    def _heading(self, match: re.Match[str]) -> str:
        slug = re.sub(r"[^\w-]", "", match[1].lower().replace(" ", "-"))
        return self._anchor(slug) + match[0]

    def _anchor(self, name: str) -> str:
        return f'<a id="{name}" name="{name}"></a>\n\n' if name in self.book.anchors else ""

    def _inline(self, match: re.Match[str]) -> str:
        if match["role"]:
            return self._role(match["role"], match["target"])
        if match["currency"]:
            return r"<span>\$</span>"  # Or JupyterLab would pair it with the next dollar sign.
        if match["display"]:
            # On one line, or JupyterLab would take a quotation's ">" for part of the equation.
            tag = rf" \tag{{{self.book.labels[match['label']].number}}}" if match["label"] else ""
            return f"$${' '.join(match['display'].split())}{tag}$$"
        if match["maths"]:
            # VS Code sees no mathematics where a letter touches the dollar sign, as in $i$th.
            sides = match.string[: match.start()][-1:], match.string[match.end() :][:1]
            before, after = ("&NoBreak;" if _WORD.match(side) else "" for side in sides)
            return f"{before}${' '.join(match['maths'].split())}${after}"
        if match["page"] or match["anchor"]:
            target = f"chapters/{match['page']}" if match["page"] else self.name
            return f"]({self.place.link(target, self.name, match['anchor'] or '')})"
        return match[0]

    def _role(self, role: str, target: str) -> str:
        if role in ("cite:t", "cite:p"):
            # The site's build reports an unknown key or label, and a preview has few of the pages.
            keys = [key.strip() for key in target.split(",")]
            works = [self.book.works[key] for key in keys if key in self.book.works]
            self.cited.update(works)
            if role == "cite:t":
                return "; ".join(f"{work.authors} ({work.year})" for work in works)
            return "(" + "; ".join(f"{work.authors}, {work.year}" for work in works) + ")"
        if role == "ref" and (titled := re.fullmatch(r"(.+?) *<(.+)>", target)):
            words, target = titled.groups()
            page = self.book.labels.get(target, Label(self.name)).page
            return f"[{words}]({self.place.link(page, self.name, target)})"
        if role not in _NAMES:
            raise ValueError(f"{self.name}: the reader's edition cannot show {{{role}}}`{target}`.")
        label = self.book.labels.get(target, Label(self.name, "?"))
        words = _NAMES[role].format(label.number)
        if label.page == self.name:
            return words
        return f"[{words}]({self.place.link(label.page, self.name)})"

    def _directive(self, box: blocks.Directive) -> str:
        style = box.options.get("class", "")
        title = box.title or box.kind.removeprefix("prf:").capitalize()
        match box.kind:
            case "admonition" | "prf:proof" if "dropdown" in style:
                text = blocks.folded(title, box.body)
            case "admonition" if "procedure" in style:
                text = blocks.framed(title, box.body)
            case "admonition" | "note" | "warning" | "prf:proof":
                text = blocks.quoted(title, box.body)
            case "prf:theorem":
                number = self.book.labels[box.options["label"]].number
                text = blocks.quoted(f"Theorem {number} ({title})", box.body)
            case "bibliography":
                text = references(set(self.book.works.values()))
            case "eval-rst":  # The reference page's docstrings, which a kernel can show itself.
                names = re.findall(r"auto(?:function|class|exception):: *(\S+)", box.body)
                text = f"Python's `help` describes {', '.join(f'`{name}`' for name in names)}."
            case _:
                raise ValueError(f"{self.name}: the reader's edition cannot show {{{box.kind}}}.")
        return self._anchor(box.options.get("name", "")) + text


def references(works: set[Work]) -> str:
    return "\n".join(f"- {work.reference}" for work in sorted(works))
