"""The command line behind the Makefile, which also serves where there is no make."""

import argparse
import sys
from pathlib import Path

from booktools import EDITION, HTML, ROOT


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="python -m booktools", description="Build the book.")
    commands = top.add_subparsers(dest="command", required=True)
    commands.add_parser("book", help="run the notebooks and build _build/html")
    commands.add_parser("edition", help="write the reader's edition into notebooks/")
    commands.add_parser("pdf", help="print the built site as _build/book.pdf")
    preview = commands.add_parser("preview", help="build a few pages alone, and photograph them")
    preview.add_argument("pages", nargs="+", type=Path, help="notebooks or Markdown files")
    preview.add_argument("--phone", action="store_true", help="photograph at 390 px")
    preview.add_argument("--dark", action="store_true", help="photograph in the dark theme")
    preview.add_argument("--no-shots", action="store_true", help="do not open a browser")
    preview.add_argument(
        "--reuse", action="store_true", help="keep cached outputs even if simcmp has changed"
    )
    return top


def main() -> int:
    arguments = parser().parse_args()
    if arguments.command == "book":
        from booktools.build import build

        if build(ROOT):
            print("\nThe book was not built cleanly: see the warnings above.", file=sys.stderr)
            return 1
        print(f"\nThe book is built. Open {(HTML / 'index.html').as_uri()}, or run `make serve`.")
        return 0
    if arguments.command == "edition":
        from booktools.edition import Book, Place, edition, write_edition

        for path in write_edition(edition(Book(ROOT), Place()), EDITION):
            print(f"Kept your changes to {path}. For the book's new version, rename that file.")
        print(f"The reader's edition starts at {EDITION / 'contents.ipynb'}.")
        return 0
    if arguments.command == "pdf":
        from booktools.pdf import print_book

        print(f"Wrote {print_book(HTML, HTML.parent / 'book.pdf')}")
        return 0
    from booktools.preview import preview

    for page in arguments.pages:
        if not page.is_file() or page.suffix not in (".ipynb", ".md"):
            parser().error(f"{page} is not a notebook or a Markdown file.")
    return preview(
        arguments.pages,
        HTML.parent / "preview" / arguments.pages[0].stem,
        phone=arguments.phone,
        dark=arguments.dark,
        reuse=arguments.reuse,
        shots=not arguments.no_shots,
    )


if __name__ == "__main__":
    sys.exit(main())
