"""The one place where bytes become text: size limit, encoding and line ends."""

import codecs
import os
import sys

from pdptw.files import StrPath
from pdptw.model import InputError

MAX_BYTES = 256 * 2**20

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def name_of(path: StrPath) -> str:
    return "standard input" if str(path) == "-" else str(path)


def read_text(path: StrPath) -> str:
    """The text of a file, or of standard input for "-", with every line ending in a line feed."""
    return decode(_read_bytes(path))


def decode(data: bytes) -> str:
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data)
    except UnicodeDecodeError as error:
        expected = encoding.upper() if encoding else "UTF-8 or Windows-1252"
        raise InputError(f"byte {error.start}: not {expected} text, or cut short") from None
    if "\0" in text:
        raise InputError("not a text file: it holds NUL bytes")
    # Ctrl-Z closes files from old DOS tools.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: StrPath) -> bytes:
    too_large = InputError(f"larger than the limit of {MAX_BYTES // 2**20} MB")
    if str(path) == "-" and sys.stdin is None:
        raise InputError("cannot read: it is closed")
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        elif os.path.getsize(path) > MAX_BYTES:
            raise too_large
        else:
            with open(path, "rb") as stream:
                data = stream.read(MAX_BYTES + 1)  # a pipe or a device has no size to ask for
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise too_large
    return data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Every format starts in ASCII, so unmarked UTF-16 has a zero in every other byte.
    zeros = tuple(byte == 0 for byte in data[:4])
    if zeros == (False, True, False, True):
        return "utf-16-le"
    return "utf-16-be" if zeros == (True, False, True, False) else None


def _decode_unmarked(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252")
