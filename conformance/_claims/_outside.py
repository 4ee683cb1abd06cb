"""Files outside a case's folder.

A stranger's case may name any file on the machine, and an error is often sent back to its author.
So such a file is read, but is named, and no error quotes it.
"""

import re
from dataclasses import dataclass
from pathlib import Path

_QUOTED = re.compile(r"""(?<!\w)(['"])((?:\\.|(?!\1)[^\\])*)\1""")
_QUOTED_OR_NUMBER = re.compile(_QUOTED.pattern + r"|(?<![^\s(])-?\.?\d[\d.,]+\d")


def is_outside(file: Path, folder: Path) -> bool:
    """Links are followed, and so are those in a folder of Parquet files."""
    home = folder.resolve()
    return not file.resolve().is_relative_to(home) or (
        file.is_dir()
        and any(not member.resolve().is_relative_to(home) for member in file.rglob("*"))
    )


@dataclass(frozen=True)
class Discretion:
    """Messages put every cell of text and every name in quotes, so they can be taken out."""

    case_text: str | None = None  # if the case names a file outside its folder

    def error(self, message: str) -> str:
        """Return a message with no quotation and no long number that is not the case's own."""
        return self._without(_QUOTED_OR_NUMBER, message)

    def notice(self, message: str) -> str:
        """As `error`, but keep the numbers, which count rows."""
        return self._without(_QUOTED, message)

    def _without(self, pattern: re.Pattern[str], message: str) -> str:
        if (known := self.case_text) is None:
            return message
        hidden = pattern.sub(lambda x: x[0] if x[0].strip("'\"") in known else "...", message)
        if hidden == message:
            return message
        return f"{hidden} (a file outside the case's folder is not quoted: see `interdep show`)"
