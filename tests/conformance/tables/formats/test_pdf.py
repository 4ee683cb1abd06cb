"""Small PDFs, written here by placing each piece of text."""

import sys
import zlib
from concurrent.futures import ThreadPoolExecutor

import pytest

from conformance._tables.grids.formats import Listing, _limits, parts_of
from conformance._tables.grids.formats.pdf._signs import Ink, character

pytest.importorskip("pypdfium2")

# P draws an en dash, "=", a bracket and "@", but calls them "2", "5", "1" and nothing.
MISNAMED = b"4 beginbfchar <B1> <0032> <3D> <0035> <28> <0031> <40> <0001> endbfchar"
FONTS = {"T": "Times-Roman", "C": "Courier", "P": "Times-Roman /ToUnicode 3 0 R"}
PROSE = "the words of this line run on to fill the whole column"


def stream(content, extra=b""):
    return b"<< /Length %d %s >>\nstream\n%s\nendstream" % (len(content), extra, content)


@pytest.fixture
def write(tmp_path):
    def pdf(*pages, trailer=""):
        fonts = "".join(
            f"/{key} << /Type /Font /Subtype /Type1 /BaseFont /{name} >>"
            for key, name in FONTS.items()
        )
        kids = " ".join(f"{4 + 2 * index} 0 R" for index in range(len(pages)))
        objects = [
            b"<< /Type /Catalog /Pages 2 0 R >>",
            f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>".encode(),
            stream(b"1 begincodespacerange <00> <FF> endcodespacerange " + MISNAMED),
        ]
        for page in pages:
            objects += [
                f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Contents "
                f"{len(objects) + 2} 0 R /Resources << /Font << {fonts} >> >> >>".encode(),
                stream(zlib.compress(page.encode()), b"/Filter /FlateDecode"),
            ]
        content, index = b"%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
        for number, each in enumerate(objects, 1):
            index += f"{len(content):010} 00000 n \n"
            content += b"%d 0 obj\n%s\nendobj\n" % (number, each)
        index += f"trailer << /Root 1 0 R /Size {len(objects) + 1} {trailer} >>\n"
        path = tmp_path / "paper"
        path.write_bytes(content + f"{index}startxref\n{len(content)}\n%%EOF".encode())
        return path

    return pdf


def text(x, y, words, font="T", size=10):
    return f"BT /{font} {size} Tf {x} {800 - y} Td <{words.encode('latin-1').hex()}> Tj ET\n"


def rule(x0, y0, x1, y1=None):
    return f"0.5 w {x0} {800 - y0} m {x1} {800 - (y1 or y0)} l S\n"


def rows(y, *lines, left=50):
    return "".join(
        text(left + 70 * column, y + 14 * row, cell)
        for row, line in enumerate(lines)
        for column, cell in enumerate(line)
        if cell
    )


def grid(table):
    found = {}
    for cell in table.cells:
        found.setdefault(cell.row, []).append(cell.text if cell.is_legible else None)
    return list(found.values())


BODY = [["Term", "b", "SE"], ["Age", "0.50", "0.10"], ["Sex", "1.25", "0.75"]]
TABLE = text(50, 100, "Table 2. Pay") + rule(50, 106, 230) + rule(50, 123, 230) + rows(120, *BODY)


def test_a_table_with_its_caption_note_and_page(write):
    note = rule(50, 153, 230) + text(50, 163, "Note. N = 40.", size=8) + text(50, 200, PROSE)
    (table,) = parts_of(write(text(50, 100, PROSE), TABLE + note))
    assert (table.name, table.caption, table.notes) == ("Table 2", "Pay", ("Note. N = 40.",))
    assert (table.page, table.header_rows, grid(table)) == (2, 1, BODY)


def test_a_table_turned_on_its_side(write):
    (table,) = parts_of(write(f"q 0 1 -1 0 800 0 cm {TABLE} Q " + text(300, 780, "7")))
    assert (table.name, grid(table)) == ("Table 2", BODY)


@pytest.mark.parametrize("x", [-230, 260])
def test_a_column_of_prose_beside_a_table_makes_no_cells(write, x):
    prose = "".join(text(50 + x, 92 + 14 * line, PROSE) for line in range(8))
    (table,) = parts_of(write(f"q 1 0 0 1 {max(0, -x)} 0 cm {prose} {TABLE} Q"))
    assert grid(table) == BODY


@pytest.mark.parametrize(
    ("sign", "expected"),
    [
        (text(115, 134, "\xb1", "P"), "−0.50"),
        (rule(114, 131, 119), "−0.50"),
        (text(111, 134, "@", "P"), None),
        (text(115, 134, "2", "C", 10), None),
        ("115 667 4 4 re f\n", None),
    ],
    ids=["named 2", "drawn", "unnamed", "a figure of another font", "a speck"],
)
def test_a_sign_is_read_by_its_shape_or_not_at_all(write, sign, expected):
    (table,) = parts_of(write(TABLE + sign))
    assert grid(table)[1] == ["Age", expected, "0.10"]


@pytest.mark.parametrize(
    ("stated", "ink", "expected"),
    [
        ("2", Ink(0.59, 0.30, 0.35, 0.83), "−"),
        ("5", Ink(0.59, 0.21, 0.44, 0.83), "="),
        ("¼", Ink(0.67, 0.13, 0.37, 0.78), "="),
        (",", Ink(0.59, 0.03, 0.62, 0.83), "<"),
        ("1", Ink(0.22, -0.2, 0.72, 0.33), "("),
        ("4", Ink(0.60, 0.00, 0.55, 0.78), "\ufffd"),
        ("2", Ink(0.28, 0.30, 0.70, 0.33), "²"),
        ("2", Ink(0.44, 0.00, 0.68, 0.50), "2"),
        ("5", Ink(0.40, -0.22, 0.45, 0.50), "5"),
    ],
)
def test_ink_outweighs_the_name_that_a_font_gives(stated, ink, expected):
    assert character(stated, True, ink) == expected


def test_exponents_and_marks_stay_on_their_lines(write):
    extra = rows(162, ["R", "0.08"]) + text(56.7, 158, "2", size=7) + text(137.5, 130, "1", size=7)
    (table,) = parts_of(write(TABLE + extra))
    assert grid(table) == [*BODY, ["R^2", "0.08", ""]]
    assert [(cell.text, cell.marks) for cell in table.cells if cell.marks] == [("0.50", "1")]


def test_headings_over_several_columns_and_wrapped_cells(write):
    page = text(50, 90, "Table 1") + rows(
        110,
        ["", "Men", "", "Women"],
        ["", "b", "95% CI", "b", "95% CI"],
        ["Years of", "0.5", "(0.1,", "0.4", "(0.2, 0.6)"],
        ["school", "", "0.9)"],
        ["Age", "0.3", "(0.2, 0.4)", "0.2", "(0.1, 0.3)"],
    )
    (table,) = parts_of(write(page))
    assert [(cell.text, cell.column, cell.columns) for cell in table.cells[1:3]] == [
        ("Men", 1, 2),
        ("Women", 3, 2),
    ]
    assert grid(table)[2] == ["Years of school", "0.5", "(0.1, 0.9)", "0.4", "(0.2, 0.6)"]


def margins(page):
    return text(50, 40, "A Journal of Pay") + text(500, 40, str(310 + page)) + text(300, 780, "9")


def test_a_table_goes_on_over_the_page(write):
    more = [["Tenure", "2.00", "0.30"], ["Union", "3.00", "0.40"]]
    second = rule(50, 106, 230) + rows(120, BODY[0], *more)
    (table,) = parts_of(write(TABLE + margins(1), second + margins(2)))
    assert grid(table) == BODY + more
    assert [cell.page for cell in table.cells if not cell.column] == [1, 1, 1, 2, 2]


def test_a_listing_keeps_its_blanks_and_rules_over_the_page(write):
    first = text(50, 100, ". reg y x", "C") + text(74, 124, "y", "C") + text(110, 124, "Coef.", "C")
    first += rule(89, 115, 89, 151) + rule(50, 133, 140) + text(74, 148, "x      -.25", "C")
    second = text(50, 100, "_cons       1.5", "C") + text(50, 130, PROSE)
    (listing,) = parts_of(write(first + margins(1), second + margins(2)))
    lines = [". reg y x", "", "    y |   Coef.", "------+--------", "    x |    -.25"]
    assert listing == Listing("\n".join([*lines, "_cons       1.5"]), (1, 1, 1, 1, 1, 2))


def test_running_text_and_equations_give_nothing(write):
    lines = [PROSE, "Table 2 shows that b = 0.50 and so on and on", PROSE]
    page = "".join(text(50, 100 + 12 * index, line) for index, line in enumerate(lines))
    page += rows(150, ["y = a + b x", "", "(2.1)"], ["z = c + d x", "", "(2.2)"])
    assert list(parts_of(write(page))) == []


SCAN = "q 600 0 0 800 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q 3 Tr\n" + TABLE


def test_a_scanned_page_and_a_caption_alone_are_unread(write):
    caption, _, scan = parts_of(write(text(50, 100, "Table 1. Pay"), text(9, 99, "x", "C"), SCAN))
    assert (caption.name, caption.page, bool(caption.unread)) == ("Table 1", 1, True)
    assert (scan.page, scan.unread) == (3, "the page is only a picture")


def test_a_scan_is_refused(write):
    with pytest.raises(ValueError, match="no text"):
        list(parts_of(write(SCAN)))


def test_an_encrypted_or_damaged_file_is_refused(write):
    keys = f"/O <{'1' * 64}> /U <{'2' * 64}>"
    path = write(TABLE, trailer=f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 {keys} >>")
    with pytest.raises(ValueError, match="encrypted"):
        list(parts_of(path))
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(ValueError, match="damaged"):
        list(parts_of(path))


@pytest.mark.parametrize("limit", ["MAX_PDF", "MAX_PAGES", "MAX_STREAM", "MAX_STREAMS"])
def test_a_file_past_a_limit_is_refused(write, monkeypatch, limit):
    monkeypatch.setattr(_limits, limit, 1)
    with pytest.raises(ValueError, match="exceeds the limit"):
        list(parts_of(write(TABLE, TABLE)))


def test_threads_may_read_at_once(write):
    path = write(TABLE)
    with ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(lambda _: grid(*parts_of(path)), range(20)))
    assert tables == [BODY] * 20


def test_a_missing_extra_is_named(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    with pytest.raises(ImportError, match=r"pypdfium2.*\[documents\]"):
        list(parts_of(write(TABLE)))


def test_close_rows_of_words_are_not_taken_for_a_wrapped_row(write):
    close = rows(158, ["Controls", "Yes", "No"]) + rows(168, ["N", "40", "38"])
    (table,) = parts_of(write(TABLE + close))
    assert grid(table)[3:] == [["Controls", "Yes", "No"], ["N", "40", "38"]]
