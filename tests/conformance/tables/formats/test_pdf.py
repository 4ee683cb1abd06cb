"""Small PDFs, written here by placing each piece of text."""

import sys
import zlib
from concurrent.futures import ThreadPoolExecutor

import pytest

from conformance._tables.grids.formats import Listing, _limits, parts_of
from conformance._tables.grids.formats.pdf._signs import Ink, character

pytest.importorskip("pypdfium2")

# P draws an en dash, "=", a bracket and "@", but calls them "2", "5", "1" and nothing.
# Its "t" is the italic letter of formulas, which takes two units of UTF-16.
MISNAMED = (
    b"5 beginbfchar <74> <D835DC61> <B1> <0032> <3D> <0035> <28> <0031> <40> <0001> endbfchar"
)
FONTS = {"T": "Times-Roman", "C": "Courier", "P": "Times-Roman /ToUnicode 3 0 R"}
PROSE = "the words of this line run on to fill the whole column"


def stream(content, extra=b""):
    return b"<< /Length %d %s >>\nstream\n%s\nendstream" % (len(content), extra, content)


@pytest.fixture
def write(tmp_path):
    def pdf(*pages, trailer="", entries="", more=(), catalog=b""):
        fonts = "".join(
            f"/{key} << /Type /Font /Subtype /Type1 /BaseFont /{name} >>"
            for key, name in FONTS.items()
        )
        kids = " ".join(f"{4 + 2 * index} 0 R" for index in range(len(pages)))
        objects = [
            b"<< /Type /Catalog /Pages 2 0 R %s >>" % catalog,
            f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>".encode(),
            stream(b"1 begincodespacerange <00> <FF> endcodespacerange " + MISNAMED),
        ]
        for page in pages:
            objects += [
                f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] {entries} /Contents "
                f"{len(objects) + 2} 0 R /Resources << /Font << {fonts} >> "
                "/Properties << /L 6 0 R >> >> >>".encode(),
                stream(zlib.compress(page.encode()), b"/Filter /FlateDecode"),
            ]
        objects += more
        content, index = b"%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
        for number, body in enumerate(objects, 1):
            index += f"{len(content):010} 00000 n \n"
            content += b"%d 0 obj\n%s\nendobj\n" % (number, body)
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


SIGN = text(116, 134, "-")
WHITE = "q 1 g {} Q\n"


@pytest.mark.parametrize(
    "sign",
    [
        f"q 3 Tr {SIGN} Q",
        f"q 7 Tr {SIGN} Q",
        WHITE.format(SIGN),
        f"q 0 0 50 50 re W n {SIGN} Q",
        SIGN + WHITE.format("110 660 9.5 14 re f"),
    ],
    ids=["invisible", "only a clip", "white", "clipped", "patched"],
)
def test_a_sign_that_is_not_shown_is_not_read(write, sign):
    assert grid(*parts_of(write(TABLE + sign))) == BODY
    assert grid(*parts_of(write(TABLE + SIGN)))[1][1] == "-0.50"


def test_a_layer_that_is_off_is_not_read(write):
    layers = b"/OCProperties << /OCGs [6 0 R] /D << /OFF [6 0 R] >> >>"
    path = write(f"{TABLE} /OC /L BDC {SIGN} EMC", catalog=layers, more=[b"<< /Type /OCG >>"])
    assert grid(*parts_of(path)) == BODY


def test_white_text_on_a_dark_ground_is_read(write):
    assert grid(*parts_of(write("0 0 600 800 re f 1 g 1 G " + TABLE))) == BODY


def test_a_number_that_is_patched_and_retyped_is_in_doubt(write):
    patch = WHITE.format("119 663 25 11 re f") + text(120.3, 134, "0.68")
    assert grid(*parts_of(write(TABLE + patch)))[1] == ["Age", None, "0.10"]


@pytest.mark.parametrize("turn", [0, 90, 180])
def test_only_what_is_within_the_crop_box_is_read(write, turn):
    below = f"q 1 0 0 1 0 -400 cm {TABLE} Q"
    path = write(TABLE + below, entries=f"/CropBox [20 500 600 790] /Rotate {turn}")
    assert grid(*parts_of(path)) == BODY


def test_a_table_in_an_annotation_is_read(write):
    font = b"/Resources << /Font << /T << /Subtype /Type1 /BaseFont /Times-Roman >> >> >>"
    form = stream(TABLE.encode(), b"/Subtype /Form /BBox [0 0 600 800] " + font)
    note = "/Annots [<< /Subtype /FreeText /Rect [0 0 600 800] /AP << /N 6 0 R >> >>]"
    assert grid(*parts_of(write(text(50, 300, PROSE), entries=note, more=[form]))) == BODY


def test_a_table_on_its_side_needs_no_caption(write):
    body = [*BODY, ["Pay", "0.25", "0.15"]]
    prose = "".join(text(300, 100 + 12 * line, PROSE) for line in range(9))
    assert grid(*parts_of(write(f"q 0 1 -1 0 800 0 cm {rows(120, *body)} Q {prose}"))) == body


def test_letters_that_are_drawn_as_outlines_are_reported(write):
    letter = "0 0 m " + "2 6 4 6 5 0 c 4 3 2 3 0 0 c " * 5 + "f"
    places = [(50 + 7 * column, 600 - 14 * row) for row in range(3) for column in range(8)]
    drawn = "".join(f"q 1 0 0 1 {x} {y} cm {letter} Q " for x, y in places)
    (table,) = parts_of(write(text(50, 100, PROSE) + drawn))
    assert (table.page, "outlines" in table.unread) == (1, True)


def test_a_heading_in_the_letters_of_formulas(write):
    assert (
        grid(*parts_of(write(TABLE + text(260, 120, "t", "P") + rows(134, ["5.0"], left=260))))[0][
            3
        ]
        == "t"
    )


def test_stars_as_large_as_their_number_stay_in_its_row(write):
    (table,) = parts_of(write(TABLE + text(137.5, 143, "**", size=12)))
    assert [row[1] for row in grid(table)] == ["b", "0.50", "1.25**"]


@pytest.mark.parametrize("gap", [1.2, 2.5])
def test_cells_no_further_apart_than_words(write, gap):
    body = [["Term", "b", "SE"], ["Age", "0.50", "0.10"], ["Tenure", "1.25", "0.75"]]
    lefts = 50, 78.3 + gap, 95.8 + 2 * gap
    cells = (
        text(left, 120 + 14 * row, cell)
        for row, line in enumerate(body)
        for left, cell in zip(lefts, line, strict=True)
    )
    assert grid(*parts_of(write(text(50, 100, "Table 2. Pay") + "".join(cells)))) == body


def test_prose_after_a_note_is_no_note(write):
    (table,) = parts_of(write(TABLE + text(50, 165, "Note. N = 40.") + text(50, 186, PROSE)))
    assert table.notes == ("Note. N = 40.",)


def test_close_rows_of_words_are_not_taken_for_a_wrapped_row(write):
    close = rows(158, ["Controls", "Yes", "No"]) + rows(168, ["N", "40", "38"])
    (table,) = parts_of(write(TABLE + close))
    assert grid(table)[3:] == [["Controls", "Yes", "No"], ["N", "40", "38"]]


def test_a_caption_below_two_columns_goes_with_the_table_across_both(write):
    prose = "".join(text(x, 20 + 12 * line, PROSE) for x in (50, 310) for line in range(6))
    wide = rule(50, 106, 520) + rows(120, *BODY) + rows(120, *BODY, left=310)
    (table,) = parts_of(write(prose + text(50, 100, "Table 2. Pay") + wide))
    assert (table.name, table.caption, grid(table)[1]) == ("Table 2", "Pay", BODY[1] * 2)
