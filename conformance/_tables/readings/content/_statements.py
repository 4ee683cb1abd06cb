"""Statistics that are printed beside their names: "R-squared: 0.83", "F(2, 29) = 69.2"."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import islice

from conformance._tables.grids._cells import BAR, Line, Printed, Role
from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import Token, number_pattern, printed, words
from conformance._tables.grids._vocabulary import plain, statistic
from conformance._tables.readings.content._drafts import Event, Model, ReaderState
from conformance._tables.readings.content._program import Program

Values = dict[str, Printed]

# A statistic that one of these words qualifies is another statistic.
_QUALIFIED = re.compile(
    r"(?i)\b(pseudo|within|between|overall|marginal|conditional|partial|test|cv|null|reduced|full"
    r"|cross-validated|incremental|effective|weighted|group|mean|min|max|avg|first-stage|wald)\W?$"
)
_MODEL = r"(?:Step|Model|Block) (\d+)"
_CHANGES = {"f": "f_change", "p": "p_change", "stars": "stars_change"}
_CHANGES |= {"df_model": "df_change", "df_resid": "df_change_resid"}
_STARS = {"r2": "stars", "f": "stars", "r2_change": "stars_change", "f_change": "stars_change"}
_ONLY_STATED = {"Scale:": "ms_resid", "S =": "sigma"}  # elsewhere these may name variables


@cache
def _patterns(programs: tuple[Program, ...], comma: bool) -> list[re.Pattern[str]]:
    """Return the sentences that hold several statistics. Each group is named by its key."""
    number = number_pattern(comma)
    sentences = [
        *(sentence for program in programs for sentence in program.sentences),
        r"(?<![\w(])(?P<delta>Δ ?|[Dd]elta )?F(?P<change>[ _-]?(?:change|inc))? ?"
        r"\( *(?P<df_model>\d+), *(?P<df_resid>\d+)\)[ \t]*[=:]?[ \t]*<f>(?![\d.,]*(?: /|\d))"
        r"(?P<stars>\*{1,4})?(?:[,;] *p ?(?:= ?|(?=[<>]))<p>)?",
    ]
    return [
        re.compile(re.sub(r"(?<!P)<(\w+)>", lambda m: f"(?P{m[0]}{number})", s)) for s in sentences
    ]


def statements(lines: list[Line], programs: Sequence[Program]) -> Iterator[Event]:
    """Take the statistics that have their own labels out of the lines, and yield them."""
    for line in lines:
        if re.search("Statistics based on the original data|Unweighted Statistics", line.text):
            filled = (other for other in lines[line.number : line.number + 8] if not other.is_blank)
            for other in islice(filled, 4):  # these are without the weights
                other.take()
        if re.match(r"\s*(Start|Step): +AIC|\s*#", line.text) or not re.search("[0-9]", line.text):
            continue
        source = line.text
        found = sorted(
            [*_sentences(line, tuple(programs)), *_labelled(line)],
            key=lambda statement: statement[0],
        )
        if not found or _is_prose(source[: found[0][0]]):
            continue
        for start, end, values in found:
            block = _block(source, start, end)
            yield line.number, partial(record, values, line.number, block)


def _sentences(line: Line, programs: tuple[Program, ...]) -> Iterator[tuple[int, int, Values]]:
    for pattern in _patterns(programs, line.comma):
        for match in pattern.finditer(line.text):
            found = {key: match.span(key) for key, text in match.groupdict().items() if text}
            changes = [found.pop(key) for key in ("delta", "change") if key in found]
            values = {key: printed(line, *span) for key, span in found.items()}
            if re.match(r"\s+[0-9]", line.text[match.end() :]) or match.end() <= line.label_end:
                continue  # a row of a table of several models, or only its label
            line.take(*match.span())
            yield *match.span(), {_CHANGES[k] if changes else k: v for k, v in values.items()}


def _labelled(line: Line) -> Iterator[tuple[int, int, Values]]:
    number = number_pattern(line.comma)
    # Not the start of a date or a fraction, nor the first cell of a row of several models.
    goes_on = r"[\w/:-]|[.,][0-9]| /|[ \t]+[-(]?[0-9]*[.,]?[0-9]+\S*(?:\s*$|\t|  )"
    pattern = rf"[:=][ \t]*({number})(\*{{1,4}})?(?!{goes_on})"
    text = line.text
    for match in re.finditer(pattern, text):
        if match.end() <= line.label_end or not (label := _label(text, match.start())):
            continue
        start, key = label
        if key == "n" and line.role is Role.SUBHEADING and not re.search(_MODEL, text):
            continue  # the size of one group
        values = {key: printed(line, *match.span(1))}
        if key == "r2" and re.match(r"\W{1,2}adj", text[match.end() :]):
            values = {"adj_r2": values["r2"]}
        if match[2] and key in _STARS:
            values[_STARS[key]] = Printed(match[2], line.place(*match.span(2)))
        line.take(start, match.end())
        yield start, match.end(), values


def _label(text: str, end: int) -> tuple[int, str] | None:
    """Return the start and the key of the longest label that ends here."""
    window = max(0, end - 70)
    starts = [
        window + word.start() for word in re.finditer(r"(?<![^\s(│;,])[^\s(│]", text[window:end])
    ]
    for start in starts:
        label, before = text[start:end].strip(), text[:start]
        if re.search(rf"  |--|[\t:=;{BAR}]|[0-9][.,]?[0-9]|, |[0-9]\. ", label):
            continue
        key = statistic(label) or _ONLY_STATED.get(text[start : end + 1])
        if not key or _QUALIFIED.search(before) or label == "r":
            continue
        opens = re.search(r"(?:^|[^\w ]|[0-9] |  |\band |\bMS )\s*$", before)
        if opens or ":" in before or len(label.split()) > 1:
            return start, key
    return None


def _is_prose(before: str) -> bool:
    """Say whether a statistic stands in a sentence, where it may be that of any test."""
    if re.match(r"\W*Notes?\b", before):
        return False
    return bool(re.search(r"(?:\b[a-z]+,? ){3}|Test statistic|[Nn]ull hypothesis", before))


def _block(source: str, start: int, end: int) -> str | None:
    """Return the step or model that a note gives a statistic for."""
    after = re.compile(rf"(?i) (?:for|in|at) {_MODEL}").match(source, end)
    before = list(
        re.finditer(rf"(?i){_MODEL}(?=[:,] (?!.*, using)| \(|\s+\S*\s*=)", source[:start])
    )
    match = after or (before[-1] if before else None)
    return match[1] if match else None


def record(values: Values, line: int, block: str | None, state: ReaderState) -> None:
    """Give the statistics of one statement to the model that they describe."""
    counted = any("n" in member.values for member in state.group.values())
    if set(values) == {"n"} and block is None and len(state.group) > 1 and not counted:
        for model in state.group.values():
            model.add({"n": values["n"]})
        return
    if block is None and state.block is None:
        return
    part = "f" if "f" in values else next(iter(values))
    state.model(f"statement of {part}", line, block).add(values)


def pairs(row: Row, state: ReaderState) -> bool:
    """Read a line of labels that are each followed by one number."""
    found: list[tuple[str, Token]] = []
    label: list[Token] = []
    for token in row.tokens:
        if token.kind == "word":
            label.append(token)
        elif not label or token.bracket:
            return False
        else:
            found.append((words(label), token))
            label = []
    if label or any(text.endswith(",") or ":" in text[:-1] for text, _ in found):
        return False
    keys = ["sigma" if plain(text) == "standarderror" else statistic(text) for text, _ in found]
    for key, (_, token) in zip(keys, found, strict=True):
        if key and token.kind == "number":
            record(with_stars(key, token), row.line.number, None, state)
    return any(keys)


def share_count(models: list[Model]) -> None:
    """Give all the models of a table the N that its title gave the first."""
    if "statement of n" in models[0].parts and not any("n" in later.values for later in models[1:]):
        for model in models[1:]:
            model.add({"n": models[0].values["n"][0]})


def with_stars(key: str, token: Token) -> Values:
    """Return a statistic with the stars of its test. "R2 / adjusted R2" has two values."""
    values = dict(zip((key, "adj_r2") if key == "r2" else (key,), token.values, strict=False))
    if token.marks and key in _STARS:
        values[_STARS[key]] = token.marks
    return values
