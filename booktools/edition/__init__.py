"""The reader's edition: the book as notebooks that need no extension and hold no asserts.

Binder makes it too, so nothing here may import the book's builder.
"""

from booktools.edition.book import Book
from booktools.edition.folder import write_edition
from booktools.edition.notebooks import edition
from booktools.edition.places import Place

__all__ = ["Book", "Place", "edition", "write_edition"]
