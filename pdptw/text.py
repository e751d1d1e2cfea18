"""Users' names as inert text, and tables of text."""

import unicodedata
from collections.abc import Sequence

from rich.cells import cell_len


def printable(text: str) -> str:
    """Control and formatting characters spelt out, so that a name cannot act on a terminal."""
    return "".join(
        character
        if character.isprintable() or unicodedata.category(character) == "Zs"
        else character.encode("unicode_escape").decode()
        for character in text
    )


def figure(value: float, places: int = 2) -> str:
    """A number to at most `places` decimals."""
    rounded = f"{round(value, places) + 0.0:.{places}f}"
    return rounded.rstrip("0").rstrip(".") if places else rounded


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """Rows as columns: the first `left` of them flush left, and the others flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def pad(cell: str, column: int) -> str:
        gap = " " * (widths[column] - cell_len(cell))
        return cell + gap if column < left else gap + cell

    return "\n".join("  ".join(map(pad, row, range(len(row)))).rstrip() for row in cells)
