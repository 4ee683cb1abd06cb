"""How large a document may be. Each limit is far above what an article or a log needs."""

MAX_MARKUP = 100_000_000  # bytes of XML or HTML, also within a docx
MAX_SLOTS = 200_000  # rows times columns of one table
MAX_DEPTH = 2_000  # of the elements of a page of HTML
MAX_UNCLOSED = 20_000  # tags of one name
MAX_REOPENED = 10_000_000  # elements that its unclosed formatting may give rise to
MAX_MATCHING = 1_000_000_000  # its elements times the rules of style that may apply to them
MAX_PDF = 500_000_000  # bytes
MAX_PAGES = 2_000
MAX_STREAM = 100_000_000  # bytes that one stream of a PDF unpacks to, unless it is a picture
MAX_STREAMS = 1_000_000_000  # and all of them together
MAX_CHARACTERS = 50_000  # on one page, beyond which it is taken for a picture
MAX_DRAWN = 20_000  # rules and other shapes that are looked at on one page
MAX_PIXELS = 10_000_000  # of a page as it is rendered
MAX_COLUMNS = 100  # of a table in a PDF, or of one span
MAX_LATEX = 1_000_000  # characters of one table
MAX_NESTING = 60  # of its braces and environments


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise ValueError(f"{what} exceeds the limit of {limit // 10**6:,} MB: split the document")
