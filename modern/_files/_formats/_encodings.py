"""Which encoding a text file is in."""

import codecs
import re

from modern._data._messages import option, warn

SAMPLE = 1 << 20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ACCENTED = ["cp1252", "cp1250", "cp1254", "cp1257", "cp932"]
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "cp936", "cp949"]
_LOOKALIKES = {"gbk": "cp949", "cp949": "gbk"}  # most bytes of either are valid in the other
_USUAL_FINALS = (0, 1, 4, 8, 16, 17, 21)  # none, k, n, l, m, p and ng, in Unicode's order


def encoding_of(sample: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    if b"\0" in sample:
        even, odd = sample[::2].count(0), sample[1::2].count(0)
        if max(even, odd) < len(sample) / 4 or min(even, odd) > len(sample) / 16:
            raise ValueError("it holds NUL bytes, so is not text: save it as CSV, xlsx or Parquet")
        return "utf-16-be" if even > odd else "utf-16-le"
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample, len(sample) < SAMPLE)
    broken = text.count("\ufffd")
    if not broken:
        return "utf-8"
    if len(re.findall(r"[^\x00-\x7f\ufffd]", text)) >= 2 * broken:
        warn(
            "some bytes are not UTF-8 and were read as \ufffd: if that matters, give "
            f"{option('encoding')}"
        )
        return "utf-8"
    encoding = _code_page(sample)
    rival = _LOOKALIKES.get(encoding)
    hint = f"{option('encoding', rival)} or another" if rival else option("encoding")
    warn(f"the file is not UTF-8 and was read as {encoding}: if names look wrong, give {hint}")
    return encoding


def _code_page(sample: bytes) -> str:
    """Guess a Windows code page. A header is little to go on, so the commonest wins a tie."""
    from charset_normalizer import from_bytes

    runs = re.findall(rb"[\x80-\xff]+", sample)
    pages = _ACCENTED if sum(map(len, runs)) < 3 * len(runs) else _OTHER_SCRIPTS
    lines = b"\n".join(line for line in sample.splitlines() if not line.isascii())
    matches = from_bytes(lines, cp_isolation=pages)
    best = matches.best()
    tied = [match for match in matches if best and match.chaos <= best.chaos]
    if best is None or any(pages[0] in match.could_be_from_charset for match in tied):
        return pages[0]
    if best.encoding == "cp949" and not _is_korean(str(best)):
        return next((match.encoding for match in matches if match.encoding == "gbk"), "cp949")
    return best.encoding


def _is_korean(text: str) -> bool:
    """Chinese read as Korean gives Hanja, and syllables with finals that Korean seldom uses."""
    letters = [
        ord(character) - ord("가")
        for character in text
        if character.isalpha() and not character.isascii()
    ]
    usual = sum(0 <= letter < 11_172 and letter % 28 in _USUAL_FINALS for letter in letters)
    return usual >= 0.6 * len(letters)
