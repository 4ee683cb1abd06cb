"""Slips of the pen that would turn the right value into the printed one."""

from itertools import combinations, pairwise

from conformance._claims._numbers import Number


def slip(printed: Number, value: float) -> str:
    """Name a slip that fits, in a sentence, or return nothing."""
    if printed.relation:
        return ""
    if abs(value) <= 1 < abs(printed.value) and printed.meets(100 * value, 100 * value):
        return f'It is right as a percentage: if that is meant, write it as "{printed.text}%".'
    if printed.value in (0.05, 0.01, 0.001, 0.0001) and 0 <= value < printed.value / 2:
        return 'If it is a bound, its "<" has been lost.'
    if printed.meets(-value, -value):
        return "Only the sign is wrong."
    if printed.half_unit < abs(value - printed.value) <= 1.1 * printed.half_unit:
        return f"Rounding twice, by way of {printed.spell(value, 1)}, would give the printed value."
    if value * printed.value >= 0 and 0 < abs(value) - abs(printed.value) < 2 * printed.half_unit:
        return f"It looks truncated, not rounded, from {printed.spell(value, 2)}."
    if swapped := next(
        (candidate for candidate in swaps(printed) if candidate.meets(value, value)), None
    ):
        return f"It looks like swapped digits: {swapped.text} would be right."
    mantissa = printed.text.upper().partition("E")[0]
    for a, b in combinations(sorted(set(filter(str.isdigit, mantissa))), 2):
        exchanged = Number.read(printed.text.translate(str.maketrans(a + b, b + a)))
        if exchanged and exchanged.meets(value, value):
            return f"It looks like swapped digits: every {a} and {b} are exchanged."
    for power in (1, 2, 3, -1, -2, -3):
        moved = value * 10.0**power
        if abs(printed.value) >= 200 * printed.half_unit and printed.meets(moved, moved):
            return "The digits are right, but the decimal point is misplaced."
    return ""


def swaps(printed: Number, *, adjacent: bool = False) -> list[Number]:
    """Return the numbers that differ from this one by an exchange of two digits."""
    text = printed.text
    places = [
        i for i, character in enumerate(text.upper().partition("E")[0]) if character.isdigit()
    ]
    pairs = pairwise(places) if adjacent else combinations(places, 2)
    swapped = (text[:i] + text[j] + text[i + 1 : j] + text[i] + text[j + 1 :] for i, j in pairs)
    return [
        number for spelling in swapped if spelling != text and (number := Number.read(spelling))
    ]
