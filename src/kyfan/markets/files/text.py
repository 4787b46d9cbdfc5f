"""What every reader shares: its result, its error, size limits, and the text of a file."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..._numerics.arrays import Vector
from ...bifunctions import SeparableCost

MAX_ROWS = 5_000_000
MAX_BYTES = 500_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class MarketFileError(ValueError):
    """A file is wrong or ambiguous. The message says where, and what to do."""

    path: Path | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Units:
    """What a reader finds: the fields of a `Fleet`."""

    units: list[str]
    company: list[str]
    lower: Vector
    upper: Vector
    cost: SeparableCost
    notes: list[str]
    price_takers: list[str] = field(default_factory=list)
    measures: dict[str, str] = field(default_factory=dict)


def some(items: Sequence[object]) -> str:
    """The first few of a list, for a message."""
    return ", ".join(map(str, items[:5])) + (f" and {len(items) - 5} more" if items[5:] else "")


def shown(text: str) -> str:
    """A piece of a file, quoted and shortened for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def read_bytes(path: Path) -> bytes:
    """The content of a file or pipe that is neither empty nor too large."""
    too_large = f"the file is larger than the limit of {MAX_BYTES // 10**6} MB"
    if path.stat().st_size > MAX_BYTES:
        raise MarketFileError(too_large)
    with path.open("rb") as file:
        data = file.read() if path.is_file() else file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise MarketFileError(too_large)
    if not data:
        raise MarketFileError("the file is empty")
    return data


def decode(data: bytes, encoding: str | None, names: bool = True) -> tuple[str, bool]:
    """The text with plain newlines, and whether its code page had to be guessed.

    If the text holds `names`, a mixture of encodings is refused: it could split a company in two.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if marked is None and encoding is None and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    chosen, guessed = marked or encoding, False
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise MarketFileError(f"there is no text encoding called {chosen!r}") from None
    except UnicodeDecodeError as error:
        if chosen:
            raise MarketFileError(
                f"byte {error.start} is not valid {chosen}; the file is damaged or has another "
                "encoding"
            ) from None
        if names and any(map(_is_accented_utf8, data.splitlines())):
            row = len(data[: error.start + 1].splitlines())
            raise MarketFileError(
                f"row {row} is not UTF-8 though other rows are; save the file again as UTF-8, or "
                "give its code page with --encoding"
            ) from None
        # Windows leaves five bytes unassigned. They keep their codes, so names stay distinct.
        table = "".join(bytes([k]).decode("cp1252", "ignore") or chr(k) for k in range(256))
        text, guessed = codecs.charmap_decode(data, "strict", table)[0], True
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        row = text.count("\n", 0, text.index("\x00")) + 1
        raise MarketFileError(f"row {row} holds a NUL byte: the file is damaged, or is not text")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_ROWS + 1:
        raise MarketFileError(f"the file has more than the limit of {MAX_ROWS:,} rows")
    return text, guessed


def _is_accented_utf8(line: bytes) -> bool:
    return not line.isascii() and line.decode("utf-8", "ignore").encode() == line
