"""Text as lines, and lines as rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from modern._data._messages import option
from modern._files._cells import Row
from modern._files._formats._encodings import SAMPLE, encoding_of
from modern._files._formats._kinds import Source
from modern._files._formats._lines import Lines
from modern._files._options import Options

MAX_LINE_LENGTH = 50_000_000
_ANY_LINE_UP_TO = 200_000  # beyond which it may be ten times the packed file

SPACES, GAPS = " ", "  "  # any blanks; or two and more, so that a name may hold one
_DELIMITER_NAMES = {
    ",": "commas",
    ";": "semicolons",
    "\t": "tabs",
    "|": "bars",
    "&": "LaTeX's ampersands",
    SPACES: "blanks",
    GAPS: "two or more blanks",
}
_TOKEN = {
    SPACES: re.compile(r'"([^"]*)"|([^ \t\n]+)'),
    GAPS: re.compile(r'"([^"]*)"|([^ \t\n]+(?: [^ \t\n]+)*)'),
}
_STROKES = re.compile(r"[-=+|:_\s\u2500-\u257f]*")
_LONG_STROKE = re.compile(r"---|===|___|[─━═]{3}|\|\s*(?:--|:-|-:)")
_PRINTED = re.compile(r"#[#>](?: |$)")  # what knitr and reprex put before R's output


def text_lines(source: Source, encoding: str | None) -> Iterator[str]:
    """Yield the decoded lines, whatever ends them."""
    stream = source.stream
    source.facts["encoding"] = encoding = encoding or encoding_of(stream.read(SAMPLE))
    stream.seek(0)
    try:
        text = io.TextIOWrapper(stream, encoding, errors="replace")
    except LookupError:
        raise ValueError(f"{encoding!r} is not an encoding: try utf-8 or cp1252") from None
    try:
        longest = min(MAX_LINE_LENGTH, max(_ANY_LINE_UP_TO, 10 * source.packed_size))
        for number, line in enumerate(iter(partial(text.readline, longest), "")):
            if len(line) >= longest:
                raise ValueError(
                    f"a line exceeds the limit of {longest:,} characters: check the file, "
                    "and unpack it if it is packed"
                )
            yield line if number > 2 else line.removeprefix("\ufeff")
    finally:
        if not stream.closed:
            text.detach()


def lines_of(source: Source, options: Options) -> tuple[Lines, str | None]:
    """Return the lines after those skipped, and the delimiter if the user or the file names one."""
    lines = Lines(islice(text_lines(source, options.encoding), options.skip, None), options.skip)
    if sum(bool(_PRINTED.match(line)) for line in lines.peek(30)) > 1:
        lines = Lines(map(_unprefixed, lines), options.skip)
    if told := re.fullmatch(r'"?sep=(.)"?\s*', "".join(lines.peek(1)), re.IGNORECASE):
        next(lines)
    return lines, options.separator or (told[1] if told else None)


def _unprefixed(line: str) -> str:
    return "  " + line[2:] if _PRINTED.match(line) else line


def delimiter_name(delimiter: str) -> str:
    return _DELIMITER_NAMES.get(delimiter, repr(delimiter))


def split(lines: Lines, delimiter: str) -> Iterator[Row]:
    """Yield the cells of each line. A quoted cell may run over several."""
    if delimiter in _TOKEN:
        for line in lines:
            yield Row(lines.number, tokens(line, delimiter))
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    start = lines.number + 1
    try:
        for cells in reader:
            yield Row(start, cells)
            start = lines.number + 1
    except csv.Error as error:
        raise ValueError(
            f"row {start} cannot be split ({error}): check its quotes, or give "
            f"{option('delimiter')}"
        ) from None


def tokens(line: str, delimiter: str) -> list[str]:
    """Split a line at blanks, except within quotes."""
    return [a or b for a, b in _TOKEN[delimiter].findall(line)]


def is_rule(line: str) -> bool:
    """Say whether a line is only a rule, or the fence of a block of code."""
    return line.lstrip().startswith("```") or bool(
        _STROKES.fullmatch(line) and _LONG_STROKE.search(line)
    )
