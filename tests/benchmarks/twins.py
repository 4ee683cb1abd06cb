"""An article's twins in HTML, docx and PDF, and how many of its numbers each of them keeps.

    python tests/benchmarks/twins.py FOLDER ARTICLE.xml ...

The HTML is the article's own paragraphs and tables under HTML's tags. pandoc makes the docx from
it, and Chromium the PDF. All three lose figures, and a formula that is only a picture or TeX
becomes U+FFFD. The PDF is in one column, with three rules to a table and well-mapped fonts, so it
is easier than a publisher's.
"""

import difflib
import html
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from lxml import etree

from conformance._tables.grids.formats import Table, parts_of

TAGS = {"italic": "i", "bold": "b", "title": "h3", "article-title": "h1", "list-item": "div"}
TAGS |= {tag: tag for tag in ("p", "sup", "sub", "table", "thead", "tbody", "tr", "td", "th")}
DROPPED = {"fig", "graphic", "object-id", "back", "journal-meta", "supplementary-material"}
STYLE = """
@page { size: A4; margin: 20mm 15mm; @bottom-center { content: counter(page) } }
body { font: 10pt serif } table, .table-note { font-size: 7.5pt }
table { border-collapse: collapse; border-block: 1px solid; width: 100% }
thead { border-bottom: 1px solid } tr { break-inside: avoid }
td, th { padding: 2pt 4pt; vertical-align: top } .caption { break-after: avoid }
"""
NUMBER = re.compile(r"[-−–]?(?:\d*\.)?\d+")


def twins(xml_path, folder):
    """Write the twins into `folder`, and return their paths by format."""
    folder = Path(folder).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    paths = {kind: folder / f"{Path(xml_path).stem}.{kind}" for kind in ("html", "docx", "pdf")}
    parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
    root = etree.parse(xml_path, parser).getroot()
    parts = root.xpath("front//article-title | front//abstract | body | *//table-wrap")
    body = "".join(as_html(each) for each in parts if not each.xpath("ancestor::body"))
    page = f'<!DOCTYPE html><meta charset="utf-8"><style>{STYLE}</style><body>{body}</body>'
    paths["html"].write_text(page, encoding="utf-8")
    run("pandoc", "--from=html", paths["html"], "-o", paths["docx"])
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        run(
            shutil.which("chromium") or "chromium-browser",
            *("--headless", "--no-sandbox", "--no-pdf-header-footer", f"--user-data-dir={profile}"),
            *("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"),
            *(f"--print-to-pdf={paths['pdf']}", paths["html"].as_uri()),
        )
    return paths


def run(*command):
    subprocess.run(command, check=True, capture_output=True, timeout=300)


def as_html(element):
    tag = etree.QName(element).localname if isinstance(element.tag, str) else "inline-graphic"
    if tag in DROPPED:
        return ""
    if tag in ("inline-graphic", "tex-math"):
        return "\ufffd"
    if tag == "break":
        return "<br>"
    if tag == "alternatives" and (formula := element.find("{*}math")) is not None:
        return as_html(formula)
    if tag == "table-wrap":
        return table_html(element)
    inner = inner_html(element)
    if tag == "xref" and element.get("ref-type") in ("table-fn", "fn") and "<sup>" not in inner:
        return inner if element.xpath("ancestor::sup") else f"<sup>{inner}</sup>"
    if tag in ("msup", "msub") and len(element) == 2:
        return f"{as_html(element[0])}<{tag[1:]}>{as_html(element[1])}</{tag[1:]}>"
    if tag == "p" and element.find(".//table-wrap") is not None:
        return f"<div>{inner}</div>"
    kept = (name for name in ("rowspan", "colspan", "align") if element.get(name))
    attributes = "".join(f' {name}="{html.escape(element.get(name))}"' for name in kept)
    return f"<{TAGS[tag]}{attributes}>{inner}</{TAGS[tag]}>" if tag in TAGS else inner


def inner_html(element):
    pieces = (as_html(child) + html.escape(child.tail or "") for child in element)
    return html.escape(element.text or "") + "".join(pieces)


def table_html(wrap):
    def line(elements):
        return re.sub(r"</?(p|h3)>", " ", " ".join(map(as_html, elements)))

    name = line(wrap.findall("label")).rstrip(". ")
    caption = f'<p class="caption"><b>{name}.</b> {line(wrap.findall("caption"))}</p>'
    notes = wrap.xpath("table-wrap-foot//fn | table-wrap-foot/p")
    foot = "".join(
        f'<p class="table-note">{line(each.xpath("self::p|self::fn/*"))}</p>' for each in notes
    )
    return caption + "".join(map(as_html, wrap.iter("table"))) + foot


def numeric_rows(path):
    """Return, by the table's name, each row's cells of numbers as (column, numbers)."""
    tables, name = {}, ""
    for table in (part for part in parts_of(path) if isinstance(part, Table)):
        name, rows = table.name or name, {}
        for cell in table.cells:
            if cell.is_legible and not re.search(r"[^\W\d]{3}", cell.text):
                numbers = tuple(re.sub("[−–]", "-", each) for each in NUMBER.findall(cell.text))
                if any("." in each for each in numbers):
                    rows.setdefault(cell.row, []).append((cell.column, numbers))
        tables.setdefault(name, []).extend(rows.values())
    return tables


def compare(original, twin):
    """Count the cells that hold a decimal number.

    A cell is kept if its row comes back with the same cells in the same order, and it stands in the
    same column as most others of its column. A number is wrong if the table has no such number.
    """
    counts, found = Counter(), numeric_rows(twin)
    for name, rows in numeric_rows(original).items():
        others = found.get(name, [])
        keys = ([tuple(cell[1] for cell in row) for row in each] for each in (rows, others))
        columns = {}
        for first, second, size in difflib.SequenceMatcher(
            None, *keys, False
        ).get_matching_blocks():
            for row, other in zip(rows[first : first + size], others[second:], strict=False):
                for (column, _), (place, _) in zip(row, other, strict=True):
                    columns.setdefault(column, Counter())[place] += 1
        counts["cells"] += sum(map(len, rows))
        counts["kept"] += sum(max(each.values()) for each in columns.values())
        counts["in another column"] += sum(c.total() - max(c.values()) for c in columns.values())
        printed = {each for row in rows for _, numbers in row for each in numbers}
        read = (each for row in others for _, numbers in row for each in numbers)
        counts["wrong"] += sum("." in each and each not in printed for each in read)
    return counts


def main(folder, *articles):
    totals = {}
    for article in articles:
        for kind, path in twins(article, folder).items():
            totals.setdefault(kind, Counter()).update(compare(article, path))
    for kind, counts in totals.items():
        print(f"{kind}: {counts['kept'] / counts['cells']:.1%} kept", dict(counts))


if __name__ == "__main__":
    main(*sys.argv[1:])
