import zipfile

import pytest

from conformance._tables.grids.formats import Cell, Listing, parts_of

SPACES = (
    'xmlns="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"'
)
STYLES = """<style w:styleId="Fixed"><rPr><rFonts w:ascii="Courier New"/></rPr></style>
<style w:styleId="Output"><basedOn w:val="Fixed"/></style>
<style w:styleId="Up"><basedOn w:val="Up"/><rPr><vertAlign w:val="superscript"/></rPr></style>"""


@pytest.fixture
def read(tmp_path):
    def parts(*body):
        path = tmp_path / "paper"
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("word/styles.xml", f"<styles {SPACES}>{STYLES}</styles>")
            text = f"<document {SPACES}><body>{''.join(body)}</body></document>"
            archive.writestr("word/document.xml", text)
        return list(parts_of(path))

    return parts


def run(text, properties=""):
    return f"<r><rPr>{properties}</rPr><t>{text}</t></r>"


def paragraph(text, style="Normal"):
    return f'<p><pPr><pStyle w:val="{style}"/></pPr>{text if "<" in text else run(text)}</p>'


def cell(text, properties=""):
    return f"<tc><tcPr>{properties}</tcPr>{paragraph(text)}</tc>"


def table(*rows):
    return "<tbl>" + "".join(f"<tr>{''.join(row)}</tr>" for row in rows) + "</tbl>"


def test_a_table_with_merged_cells_caption_and_note(read):
    header = "<trPr><tblHeader/></trPr>"
    (found,) = read(
        *map(paragraph, ["We found b = 0.5.", "Table 2", "Pay by age", ""]),
        table(
            [header, cell("Term", '<vMerge w:val="restart"/>'), cell("A", '<gridSpan w:val="2"/>')],
            [header, cell("", "<vMerge/>"), cell("b"), cell("SE")],
            ['<trPr><gridBefore w:val="1"/></trPr>', cell("0.5"), cell("0.1")],
        ),
        *map(paragraph, ["Note. N = 40.", "So it is."]),
    )
    assert (found.name, found.caption, found.notes) == ("Table 2", "Pay by age", ("Note. N = 40.",))
    assert found.header_rows == 2
    assert found.cells == (
        *(Cell("Term", 0, 0, rows=2), Cell("A", 0, 1, columns=2), Cell("b", 1, 1)),
        *(Cell("SE", 1, 2), Cell("", 2, 0), Cell("0.5", 2, 1), Cell("0.1", 2, 2)),
    )


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (run("0.5") + run("1", '<rStyle w:val="Up"/>'), Cell("0.5", 0, 1, marks="1")),
        ('<r><sym w:font="Symbol" w:char="F02D"/></r>' + run("0.5"), Cell("−0.5", 0, 1)),
        ("<r><noBreakHyphen/></r>" + run("0.5"), Cell("-0.5", 0, 1)),
        (run("b", '<rFonts w:ascii="Symbol"/>'), Cell("β", 0, 1)),
        (
            f"<del>{run('0.4')}</del><ins>{run('0.5')}</ins>{run('9', '<vanish/>')}",
            Cell("0.5", 0, 1),
        ),
        ("<r><instrText>INCLUDETEXT a</instrText></r>" + run("0.5"), Cell("0.5", 0, 1)),
        ("<r><object/></r>" + run("0.5"), Cell("\ufffd0.5", 0, 1, is_legible=False)),
        (f"<m:sSup><m:e>{run('R')}</m:e><m:sup>{run('2')}</m:sup></m:sSup>", Cell("R^2", 0, 1)),
    ],
    ids=range(8),
)
def test_a_cell_reads_as_word_shows_it(read, content, expected):
    assert read(table([cell("x"), cell(content)]))[0].cells[1] == expected


def test_paragraphs_in_a_fixed_width_are_one_listing(read):
    lines = [paragraph(". reg y x", "Output"), "<p/>", paragraph("  x |  0.5", "Output")]
    boxed = table([cell(run("end", '<rFonts w:ascii="Consolas"/>'))])
    parts = read(*lines, paragraph("So."), boxed)
    assert parts == [Listing(". reg y x\n\n  x |  0.5"), Listing("end")]


def test_a_pasted_picture_is_an_unread_table(read):
    (found,) = read(paragraph("Table 1. Pay"), paragraph("<r><drawing/></r>"))
    assert (found.name, found.unread) == ("Table 1", "it is only a picture")


def test_an_archive_that_expands_hugely_is_refused(read):
    with pytest.raises(ValueError, match="unpacks to exceeds the limit"):
        read(" " * 11_000_000)
