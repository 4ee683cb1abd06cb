"""Markdown tables, printed a row at a time."""


def table(*heads):
    print()
    row(*heads)
    row(*["---"] * len(heads))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def duration(seconds):
    return f"{seconds:,.0f} s" if seconds >= 100 else f"{seconds:.3g} s"


def ratio(value):
    return f"{value:,.{0 if value >= 100 else 1}f}"
