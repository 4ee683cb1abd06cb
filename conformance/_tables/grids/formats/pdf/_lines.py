"""From a sheet's words to its lines, with exponents and drawn signs in their places."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from conformance._tables.grids.formats._runs import UNKNOWN, Level, Run, text_of
from conformance._tables.grids.formats.pdf._drawings import THIN, Box
from conformance._tables.grids.formats.pdf._page import BLANK, Sheet, Word

_CELL_GAP = 0.6  # in ems: wider than a blank
_MAX_NEAR = 300  # words about one baseline; more are the points of a plot
_NUMBER = re.compile(r"(?:[Ppn] ?(?=[<=>]))?[-−–+±<>=≤≥(\[{$€£ \ufffd]*[.·]?\d")
_DECIMAL = re.compile(r"[.·]\d|\d,\d")
_VALUE = re.compile(r"[-−–<]?\d*\.\d+\**")
_WORD = re.compile(r"[^\W\d]{2,}")
_STARS = re.compile(r"[*∗⁎†‡]+")


@dataclass
class Phrase:
    """Words of one line, from left to right."""

    words: list[Word]

    @property
    def left(self) -> float:
        return self.words[0].left

    @cached_property
    def right(self) -> float:
        return max(word.right for word in self.words)

    @property
    def y(self) -> float:
        return self.words[0].y

    @cached_property
    def size(self) -> float:
        return max(self.words, key=lambda word: (word.level is Level.PLAIN, len(word.text))).size

    @cached_property
    def text(self) -> str:
        return "".join(text for text, _ in self.runs())

    @cached_property
    def is_number(self) -> bool:
        return bool(_NUMBER.match(self.text)) and sum(map(len, _WORD.findall(self.text))) < 5

    @property
    def is_decimal(self) -> bool:
        return self.is_number and bool(_DECIMAL.search(self.text))

    @cached_property
    def is_prose(self) -> bool:
        return len(_WORD.findall(self.text)) >= 6 and not self.words[0].pitch

    def runs(self) -> Iterator[Run]:
        last = self.words[0]
        for word in self.words:
            if word.left - last.right > BLANK * max(word.size, last.size):
                yield " ", word.level if word.level is last.level else Level.PLAIN
            elif word is not last and _are_in_doubt(last, word):
                yield UNKNOWN, word.level
            yield word.text, word.level
            last = word

    def split(self, gap: float) -> list["Phrase"]:
        groups: list[list[Word]] = []
        right = float("-inf")
        # A cell holds one bare decimal, so two in a row are two cells however close they are.
        are_values = [bool(_VALUE.fullmatch(word.text)) for word in self.words]
        for index, word in enumerate(self.words):
            widest = 1.5 if _STARS.fullmatch(word.text) else gap
            if index and are_values[index] and self._opens_cell(index, are_values):
                widest = 0
            if word.left - right > max(widest * self.size, 1.3 * word.pitch):
                groups.append([])
            groups[-1].append(word)
            right = max(right, word.right)
        return [Phrase(group) for group in groups]

    def _opens_cell(self, index: int, are_values: list[bool]) -> bool:
        """Tell whether a value follows another, or follows a label and is close on another."""
        if are_values[index - 1]:
            return True
        before, word, *after = self.words[index - 1 : index + 2]
        is_close = bool(after) and after[0].left - word.right < _CELL_GAP * self.size
        return is_close and are_values[index + 1] and before.text[-1].isalpha()


@dataclass
class Line(Phrase):
    sheet: Sheet

    @cached_property
    def phrases(self) -> list[Phrase]:
        return self.split(_CELL_GAP)

    @cached_property
    def is_fixed(self) -> bool:
        """Whether it is set as a program's output is."""
        fixed = sum(len(word.text) for word in self.words if word.pitch)
        share = fixed / sum(len(word.text) for word in self.words)
        return share > (0.6 if self.words[0].pitch else 0.9)

    @cached_property
    def reading(self) -> str:
        return text_of(self.runs())

    def follows(self, other: "Line", ems: float) -> bool:
        """Tell whether it stands below the other, by no more than so many ems."""
        reach = ems * max(self.size, other.size)
        return self.sheet is other.sheet and 0 < self.y - other.y <= reach


def _are_in_doubt(first: Word, second: Word) -> bool:
    """One of two figures in different fonts is some sign, and overprinted numbers are a patch."""
    if first.level is not second.level:
        return False
    if second.left < first.right - 0.9 * first.size:
        return bool(_NUMBER.match(first.text) and _NUMBER.match(second.text))
    return first.font != second.font and (first.text[-1] + second.text[0]).isdecimal()


def lines_of(words: list[Word], sheet: Sheet) -> list[Line]:
    groups: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.y):
        if not groups or word.y - groups[-1][0].y > 0.3 * min(word.size, groups[-1][0].size):
            groups.append([])
        groups[-1].append(word)
    return [Line(sorted(group, key=lambda word: word.left), sheet) for group in groups]


def settle(sheet: Sheet) -> None:
    """Add the signs that are drawn, join the pieces of rules, and put scripts on their lines."""
    sheet.words.sort(key=lambda word: word.y)
    rules = _joined([box for box in sheet.drawn if box.bottom - box.top < THIN])
    others = [box for box in sheet.drawn if box.bottom - box.top >= THIN]
    sheet.drawn = rules + others
    sheet.words = sorted([*sheet.words, *_drawn_signs(sheet)], key=lambda word: word.y)
    _attach_scripts(sheet.words)


def rules_between(sheet: Sheet, top: float, bottom: float) -> list[Box]:
    level = (box for box in sheet.drawn if box.bottom - box.top < THIN < box.right - box.left)
    return [box for box in level if top < box.top < bottom]


def _joined(pieces: list[Box]) -> list[Box]:
    rules: list[Box] = []
    for box in sorted(pieces, key=lambda box: (round(box.top + box.bottom), box.left)):
        last = rules[-1] if rules else None
        if last and abs(box.top - last.top) < 1 and last.left <= box.left < last.right + 1:
            rules[-1] = last._replace(right=max(last.right, box.right))
        else:
            rules.append(box)
    return rules


def _drawn_signs(sheet: Sheet) -> Iterator[Word]:
    """Yield a word for each speck that touches a number: a minus if it has the shape of one."""
    numbers = [word for word in sheet.words if _NUMBER.match(word.text) and not word.pitch]
    baselines = [word.y for word in numbers]
    for box in sheet.drawn:
        width, height = box.right - box.left, box.bottom - box.top
        first = bisect_left(baselines, box.top)
        for word in numbers[first : bisect_right(baselines, box.top + 12)] if width < 12 else ():
            em, middle = word.size, word.y - (box.top + box.bottom) / 2
            is_before = -0.1 * em < word.left - box.right < 0.5 * em
            is_small = 0.25 * em < width < em and height < em
            if is_before and is_small and 0.1 * em < middle < 0.6 * em:
                sign = "−" if height < 0.2 * em else UNKNOWN
                yield Word(sign, box.left, word.left, word.y, em)
                break


def _attach_scripts(words: list[Word]) -> None:
    """Move stars, and each small word that touches a larger one, on to their host's baseline."""
    baselines, sizes = [word.y for word in words], [word.size for word in words]
    largest = max(sizes, default=0)
    for index in sorted(range(len(words)), key=lambda index: words[index].left):
        word, y = words[index], baselines[index]
        reach = min(largest, 2 * word.size)
        near = range(
            bisect_left(baselines, y - 0.4 * reach), bisect_right(baselines, y + 0.7 * reach)
        )
        size = 0 if _STARS.fullmatch(word.text) else word.size  # stars are small in any type
        hosts = [
            words[other]
            for other in near[:_MAX_NEAR]
            if (sizes[other] > 1.1 * size or words[other].level is not Level.PLAIN)
            and other != index
            and _touches(word, words[other])
        ]
        if hosts:
            host = min(hosts, key=lambda host: (host.left > word.left, abs(host.y - y)))
            rise = (host.y - y) / host.size
            if rise > 0.15 or rise < -0.08:
                word.level = Level.RAISED if rise > 0 else Level.LOWERED
                word.y, word.size = host.y, host.size


def _touches(script: Word, host: Word) -> bool:
    em = host.size
    is_beside = -0.5 * em < script.left - host.right < 0.4 * em or (
        -0.1 * em < host.left - script.right < 0.4 * em
    )
    return is_beside and -0.4 * em < host.y - script.y < 0.65 * em
