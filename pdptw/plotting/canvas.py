"""The style that all pictures share."""

import io
import warnings
from collections.abc import Callable

from matplotlib import style
from matplotlib.figure import Figure

from pdptw.text import printable

_STYLE = {
    "text.parse_math": False,  # a name with dollar signs is not a formula
    "svg.fonttype": "none",
    "svg.hashsalt": "pdptw",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
}


def render(draw: Callable[[], Figure], kind: str) -> bytes:
    """The same figure gives the same bytes."""
    buffer = io.BytesIO()
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        metadata = {"Date": None} if kind == "svg" else {"Software": None}
        draw().savefig(buffer, format=kind, dpi=110, metadata=metadata)
    return buffer.getvalue()


def label(name: str, longest: int = 16) -> str:
    name = printable(name)
    return name if len(name) <= longest else name[: longest - 1] + "…"
