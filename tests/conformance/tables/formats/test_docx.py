import io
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
    def parts(*body, styles=STYLES, others=()):
        path = tmp_path / "paper"
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("word/styles.xml", f"<styles {SPACES}>{styles}</styles>")
            for name, content in dict(others).items():
                archive.writestr(name, content)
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


def field(instruction, result=None):
    begin, separate, end = (
        f'<r><fldChar w:fldCharType="{kind}"/></r>' for kind in ("begin", "separate", "end")
    )
    code = instruction if "<" in instruction else f"<r><instrText>{instruction}</instrText></r>"
    return begin + code + ("" if result is None else separate + run(result)) + end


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


WHITE = '<color w:val="FFFFFF"/>'
RAISED = '<position w:val="8"/>'


@pytest.mark.parametrize(
    ("content", "text", "marks"),
    [
        (run("0.5") + run("1", RAISED), "0.5", "1"),
        (run("4", RAISED) + run("0", RAISED), "40", ""),
        (run("0.5") + run("1", '<position w:val="1"/>'), "0.51", ""),
        (run("0.5") + '<r><footnoteReference w:id="2"/></r>', "0.5", "2"),
        (field('SYMBOL 45 \\f "Symbol"') + run("0.5"), "−0.5", ""),
        (field("SYMBOL 150") + run("0.5"), "–0.5", ""),
        ('<fldSimple w:instr="SYMBOL 0x2212 \\u"/>' + run("0.5"), "−0.5", ""),
        (field("EQ \\o(-)") + run("0.5"), "\ufffd0.5", ""),
        (field(field("REF a", "9"), "0.5"), "0.5", ""),
        (run("-", WHITE) + run("0.5"), "0.5", ""),
        (run("-", WHITE + '<shd w:fill="000080"/>') + run("0.5"), "-0.5", ""),
        (run("0.4", "<strike/>") + run("0.5", '<vanish w:val="0"/>'), "0.5", ""),
        (f"<sdt><sdtPr/><sdtContent>{run('0.5')}</sdtContent></sdt>", "0.5", ""),
        (f"<moveFrom>{run('0.4')}</moveFrom><moveTo>{run('0.5')}</moveTo>", "0.5", ""),
        (f"<r><ruby><rt>{run('1')}</rt><rubyBase>{run('0.5')}</rubyBase></ruby></r>", "0.5", ""),
        (f"<AlternateContent>{f'<Choice>{run(5)}</Choice>' * 2}</AlternateContent>", "5", ""),
        (f"{run('0.')}<pPr><rPr><del/></rPr></pPr></p><p>{run('5')}", "0.5", ""),
        ('<pPr><numPr><numId w:val="1"/></numPr></pPr>' + run("0.5"), "\ufffd0.5", ""),
    ],
    ids=range(18),
)
def test_what_is_hidden_raised_or_drawn_by_a_field(read, content, text, marks):
    found = read(table([cell("x"), cell(content)]))[0].cells[1]
    assert (found.text, found.marks) == (text, marks)


def test_deleted_and_hidden_rows_and_cells_are_left_out(read):
    gone = [[f"<trPr><{how}/></trPr>", cell("y"), cell("0.4")] for how in ("del", "hidden")]
    (found,) = read(table(*gone, [cell("x"), cell("0.3", "<cellDel/>"), cell("0.5")]))
    assert found.cells == (Cell("x", 0, 0), Cell("0.5", 0, 1))


FONT = '<rPr><rFonts w:ascii="Courier New"/></rPr>'


@pytest.mark.parametrize(
    "styles",
    [
        f'<style w:type="paragraph" w:default="1" w:styleId="Standard">{FONT}</style>',
        f"<docDefaults><rPrDefault>{FONT}</rPrDefault></docDefaults>",
    ],
    ids=["default style", "defaults"],
)
def test_a_fixed_width_may_be_the_default(read, styles):
    assert read(f"<p>{run('x  0.5')}</p>", styles=styles) == [Listing("x  0.5")]


RESULTS = table(*[[cell("x"), cell("0.5")]] * 3)
PAGE = f"<table>{'<tr><td>x<td>0.5' * 3}</table>"


def packed(body):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("word/document.xml", f"<document {SPACES}>{body}</document>")
    return stream.getvalue()


def imported(name, content):
    links = f'<Relationships><Relationship Id="c" Target="/{name}"/></Relationships>'
    return '<altChunk w:id="c"/>', {name: content, "word/_rels/document.xml.rels": links}


@pytest.mark.parametrize(
    ("body", "others"),
    [
        imported("a.html", PAGE),
        imported("a.mht", f"Content-Type: text/html\n\n{PAGE}"),
        imported("a.docx", packed(RESULTS)),
        (f"<p><r><drawing><txbxContent>{RESULTS}</txbxContent></drawing></r></p>", {}),
        (f"<sdt><sdtContent>{RESULTS}</sdtContent></sdt>", {}),
        (table([cell("0.1"), f"<tc>{RESULTS}</tc>"]), {}),
        ("", {"word/endnotes.xml": f"<endnotes {SPACES}>{RESULTS}</endnotes>"}),
    ],
    ids=["html", "mht", "docx", "text box", "content control", "nested", "endnote"],
)
def test_a_table_is_found_wherever_it_is_kept(read, body, others):
    assert [cell.text for cell in read(body, others=others)[-1].cells] == ["x", "0.5"] * 3


@pytest.mark.parametrize(
    ("body", "others", "reason"),
    [
        (*imported("a.rtf", r"{\rtf1}"), "imported"),
        ('<p><r><object><OLEObject ProgID="Excel.Sheet.12"/></object></r></p>', {}, "embedded"),
        (RESULTS.replace("<rPr>", "<rPr><vanish/>"), {}, "hidden"),
    ],
    ids=["imported", "embedded", "hidden"],
)
def test_a_table_that_is_not_read_says_why(read, body, others, reason):
    (found,) = read(body, others=others)
    assert reason in found.unread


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
