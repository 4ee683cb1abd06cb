"""How programs spell terms and formulae."""

import re
from typing import Any

INTERCEPT = "(Intercept)"
_INTERCEPT = re.compile(r"(?i)[\W_]*(intercept|const|[ck]onstante?)[\W_]*|\(?_cons\)?")
_PRODUCT = re.compile(r"(?i)[×✕*·#^²]|\S:\S| [x:] |\b(by|interact\w*|sq|squared?|quadratic)\b")


def is_intercept(name: str) -> bool:
    """Say whether a term is the intercept, even if a tibble has cut its name short."""
    is_cut = name.endswith("…") and len(name) > 4 and INTERCEPT.startswith(name[:-1])
    return is_cut or bool(_INTERCEPT.fullmatch(name.strip()))


def may_be_product(name: str) -> bool:
    """Say whether a term's label could be that of an interaction or a power."""
    return bool(_PRODUCT.search(name))


def response_of(formula: str) -> str:
    return outermost(formula, "~")[0]


def split_formula(text: str) -> dict[str, Any]:
    """Return the options in ``y ~ x | state + year``, or in lfe's ``y ~ x | state | 0 | firm``."""
    formula, *parts = outermost(text, "|")
    if not parts:
        return {"formula": text}
    effects, instruments, clusters, *rest = [*parts, "0", "0"]
    if instruments != "0" or "~" in effects or set(rest) - {"0"}:
        raise ValueError(f"{text!r} has instruments, and only least squares can be verified")
    options = {"formula": formula, "absorb": names_in(effects), "cluster": clusters.strip("`")}
    return {key: value for key, value in options.items() if value not in ("0", ["0"])}


def names_in(text: str) -> list[str]:
    """Return the columns in "state + year" or in "state, year"."""
    names = (re.sub(r"^(?:as\.)?factor\((.*)\)$", r"\1", name) for name in outermost(text, "+,"))
    return [name.strip("`") for name in names if name]


def outermost(text: str, marks: str) -> list[str]:
    """Split at the marks that are outside all brackets and quotes, up to an unopened bracket."""
    parts, depth = [""], 0
    for piece in re.findall(r"`[^`]*`|\"[^\"]*\"|(?<!\w)'[^']*'|.", text):
        depth += (piece in "([{") - (piece in ")]}")
        if depth < 0:
            break
        if not depth and piece in marks:
            parts.append("")
        else:
            parts[-1] += piece
    return [part.strip() for part in parts]
