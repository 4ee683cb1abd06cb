"""The lines above and below a table that are no rows of it."""

import re

NOTE = re.compile(
    r"(?i:notes?\s*[.:]|(?:source|footnote)s?\s*:|tab(?:le|elle)\s*(?::|[a-z]?\.?\d+\b(?![.,]\d)|[ivx]+\b))"
    r"|(?:Table|TABLE|[Nn]otes?|NOTES?|Panel)\b(?!\s+[-(]?[0-9]*[.,][0-9]+\S*\s+[-(0-9.]|\s*$)"
    r"|(?<![/*])[*∗†‡]+\.?(?: |[pP]\b)"  # the legend of the stars
)
"""The start of a title or a note. A variable may be called "Table", if numbers follow."""
