"""Tell the encoding of a text file."""

import codecs
import re
from itertools import filterfalse, islice

from spillrisk.errors import InputError

# UTF-32 comes first, because its mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WINDOWS = "cp1252"
_STEP_BYTES = 1 << 20
_PIECES_TO_JUDGE_BY = 2
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")


def find_encoding(data: bytes, name: str, chosen: str | None) -> tuple[str, bool]:
    """Return the codec, and whether it is a guess.

    What the file shows outranks the user's word, which may be meant for another file.
    """
    start = data[:4096]
    codec = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    if (
        codec is None
        and start.count(0) > len(start) / 4
        and not _CONTROL_BYTES.search(start[:40].replace(b"\0", b""))
    ):
        codec = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    elif codec is None and chosen is None and len(_CONTROL_BYTES.findall(start)) > 4 + len(start) / 50:
        raise InputError(f"{name} is not a table. Give a CSV, text, Excel, ods, GeoJSON or zip file.")
    if codec is None and 0 not in start and (data.isascii() or _decodes(data, "utf-8")):
        return "utf-8", False
    codec = codec or chosen
    if codec is None:
        return "utf-8" if _is_mostly_utf8(data) else _WINDOWS, True
    if not _decodes(data, codec) and codec != "utf-8-sig":
        raise InputError(f"{name} is not sound {codec} text. Save it as UTF-8, or give its real --encoding.")
    return codec, False


def _is_mostly_utf8(data: bytes) -> bool:
    """Tell a UTF-8 file into which a few Windows characters were pasted."""
    sound = unsound = 0
    pieces = (data[start : start + _STEP_BYTES] for start in range(0, len(data), _STEP_BYTES))
    for piece in islice(filterfalse(bytes.isascii, pieces), _PIECES_TO_JUDGE_BY):
        text = piece.decode("utf-8", "replace")
        unsound += text.count("\ufffd")
        sound += len(text) - len(text.encode("ascii", "ignore")) - text.count("\ufffd")
    return sound > unsound


def _decodes(data: bytes, codec: str) -> bool:
    decoder = codecs.getincrementaldecoder(codec)()
    try:
        for start in range(0, len(data), _STEP_BYTES):
            decoder.decode(data[start : start + _STEP_BYTES], final=start + _STEP_BYTES >= len(data))
    except UnicodeError:
        return False
    return True
