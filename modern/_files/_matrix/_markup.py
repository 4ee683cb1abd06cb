"""Taking LaTeX, Markdown, boxes and the brackets of an array off a table, line for line."""

import re

from modern._files._formats._text import is_rule

_LATEX = [
    (r"(?<!\\)%.*", ""),
    (r"\\&", "and"),
    (
        r"\\(?:begin|end)\b.*|\\(?:label|[hv]space\*?|[hv]?phantom|cellcolor|rowcolor)(?:\[\w*\])?\{[^{}]*\}",
        "",
    ),
    (
        r"\\(?:cmidrule|cline)(?:\(\w*\))?\{[^{}]*\}|(?<=\\\\)\[[^\]]*\]|\\addlinespace\[[^\]]*\]",
        "",
    ),
    (r"\\multirow\{[^{}]*\}\{[^{}]*\}", ""),
    (r"\\(?:text)?d?dag(?:ger)?(?:dbl)?\b", "†"),
    (r"\\(?:ast|star|textasteriskcentered)\b", "*"),
    (r"\\text(?:e[mn]dash|minus)\b", "-"),
    (r"\\alpha\b", "α"),
    (r"\\pm\b", "±"),
    (r"\\textless\b", "<"),
    (r"\\tabularnewline\b", r"\\\\"),
]
_SPAN = re.compile(
    r"\\multicolumn\{(\d{1,3})\}\{(?:[^{}]|\{[^{}]*\})*\}(\{(?:[^{}]|\{[^{}]*\})*\})"
)
_COMMAND = re.compile(r"\\([_%#$])|\\[a-zA-Z]+\*?|\\[,;:!()]|[{}$^]")
_EMPHASIS = re.compile(r"(?<=\|)(\s*)(\*{1,3}|_{1,2}|`)([^\s*|](?:[^|]*?[^\s\\])??)\2(?=[\s|*\\<])")
_TAG = re.compile(r"</?(?:su[bp]|[bi]|em|strong)>|\\(?=[*_\[\]<.-])")
_UNSEEN = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_TRANSLATION = {**_UNSEEN, **dict.fromkeys(map(ord, "│┃║┆┊"), "|"), 0xAD: "-"}


def is_latex(lines: list[str]) -> bool:
    return sum("&" in line for line in lines[:200]) > 1 and any(
        "\\" in line for line in lines[:200]
    )


def plain_lines(lines: list[str]) -> list[str]:
    """Return as many lines, so that their numbers hold. A rule becomes an empty one."""
    if is_latex(lines):
        return _from_latex(lines)
    if re.match(r"\s*(?:(?:np\.)?(?:array|matrix)\()?\[\s*\[", "".join(lines[:3])):
        return [re.sub(r"(?:np\.)?(?:array|matrix)\(|[\[\])]", " ", line) for line in lines]
    lines = [line if line.isascii() else line.translate(_TRANSLATION) for line in lines]
    return ["" if is_rule(line) else _from_markdown(line) for line in lines]


def _from_markdown(line: str) -> str:
    if "|" not in line or not re.search(r"[*_`<\\]", line) or len(line) > 5_000:
        return line
    return _TAG.sub("", _EMPHASIS.sub(r"\1\3", "|" + line)[1:])


def _from_latex(lines: list[str]) -> list[str]:
    plain: list[str] = []
    start = None  # of a row that has not ended yet
    for line in lines:
        for pattern, replacement in _LATEX:
            line = re.sub(pattern, replacement, line)
        line = _SPAN.sub(lambda found: found[2] + "&" * (int(found[1]) - 1), line)
        ends, line = "\\\\" in line, line.replace("\\\\", " ").replace("~", " ")
        line = _COMMAND.sub(lambda found: found[1] or "", line).replace("\\ ", " ").strip()
        plain.append(line if start is None else "")
        if start is not None:
            plain[start] += " " + line
        elif "&" in line:
            start = len(plain) - 1
        start = None if ends or not line else start
    return plain
