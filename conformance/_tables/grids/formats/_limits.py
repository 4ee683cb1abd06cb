"""How large a document may be. Each limit is far above what an article or a log needs."""

MOST_MARKUP = 100_000_000  # bytes of XML or HTML, also within a docx
MOST_SLOTS = 200_000  # rows times columns of one table
MOST_PDF = 500_000_000  # bytes
MOST_PAGES = 2_000
MOST_STREAM = 100_000_000  # bytes that one stream of a PDF unpacks to, unless it is a picture
MOST_STREAMS = 1_000_000_000  # and all of them together
MOST_CHARACTERS = 50_000  # on one page, beyond which it is taken for a picture
MOST_DRAWN = 20_000  # rules and other shapes that are looked at on one page
MOST_COLUMNS = 100  # of a table in a PDF


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise ValueError(f"{what} exceeds the limit of {limit // 10**6:,} MB: split the document")
