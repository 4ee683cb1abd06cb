"""JATS and HTML, and what all formats share."""

import io
import zipfile

import pytest

from conformance import verify_table
from conformance._tables.grids import formats
from conformance._tables.grids.formats import Cell, Listing, markup_parts, parts_of

GRID = "<table><tr><td>x</td><td>0.5</td></tr></table>"


@pytest.fixture
def read(tmp_path):
    def parts(content, name="file"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        found = parts_of(path)
        return None if found is None else list(found)

    return parts


def article(body, doctype=""):
    return (
        f'<?xml version="1.0"?>{doctype}<article xmlns:m="http://www.w3.org/1998/Math/MathML">'
        f"<body><p>We found b = 0.5.</p>{body}</body></article>"
    )


def one_cell(content):
    return f"<table-wrap><table><tr><td>{content}</td></tr></table></table-wrap>"


def zipped(member):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(member, "")
    return stream.getvalue()


def test_an_article_gives_its_table_with_spans_caption_and_notes(read):
    (table,) = read(
        article("""<table-wrap><label>Table 4.</label><caption><title>Weight</title></caption>
        <table><thead><tr><th rowspan="2"/><th colspan="2">Model</th></tr>
        <tr><th>b</th><th>SE</th></tr></thead>
        <tbody><tr><td>Age</td><td>&minus;0.5</td><td>0.1</td></tr></tbody></table>
        <table-wrap-foot><fn><label>a</label><p>In years.</p></fn></table-wrap-foot>
        </table-wrap>""")
    )
    assert (table.name, table.caption, table.notes) == ("Table 4", "Weight", ("a In years.",))
    assert table.header_rows == 2
    assert table.cells == (
        *(Cell("", 0, 0, rows=2), Cell("Model", 0, 1, columns=2), Cell("b", 1, 1)),
        *(Cell("SE", 1, 2), Cell("Age", 2, 0), Cell("−0.5", 2, 1), Cell("0.1", 2, 2)),
    )


@pytest.mark.parametrize(
    ("content", "text", "marks"),
    [
        ("0.45<sup>a,b</sup>", "0.45", "a,b"),
        ("0.45<sup>2</sup>", "0.45", "2"),
        ("0.10<sup>3</sup>", "0.10", "3"),
        ("0.45<sup>**,c</sup>", "0.45**", "c"),
        ('0.45<xref ref-type="table-fn">1</xref>', "0.45", "1"),
        ('0.45<xref ref-type="table-fn"><sup>†</sup></xref>', "0.45†", ""),
        ('<xref ref-type="table-fn">0.45</xref>', "0.45", ""),
        ('B<sup><xref ref-type="table-fn">2</xref></sup>', "B", "2"),
        ("<italic>R</italic><sup>2</sup><sub>adj</sub>", "R^2adj", ""),
        ("R<sup>2</sup><sub>1</sub>", "R^2_1", ""),
        ("kg/m²", "kg/m^2", ""),
        ("3×10<sup>−</sup><sup>5</sup>", "3×10^-5", ""),
        ("3×10<sup>−5*</sup>", "3×10^-5*", ""),
        ("1.2<sup>E</sup>-05", "1.2E-05", ""),
        ("1<sup>st</sup>", "1st", ""),
        ("0.5<break/>(0.1)", "0.5\n(0.1)", ""),
        ("<m:math><m:msup> <m:mi>R</m:mi> <m:mn>2</m:mn> </m:msup></m:math>", "R^2", ""),
        (r"<tex-math>\begin{document}$$\beta_{1}$$\end{document}</tex-math>", "β1", ""),
    ],
)
def test_marks_are_kept_apart_from_numbers(read, content, text, marks):
    assert read(article(one_cell(content)))[0].cells == (Cell(text, 0, 0, marks=marks),)


def test_a_picture_of_a_sign_makes_a_cell_illegible(read):
    assert not read(article(one_cell("<inline-graphic/>0.5")))[0].cells[0].is_legible


def test_a_table_of_the_cals_model(read):
    (table,) = read(
        article("""<table-wrap><table><tgroup><colspec colname="a"/><colspec colname="b"/>
        <colspec colname="c"/><tbody><row><entry morerows="1">x</entry>
        <entry namest="b" nameend="c">y</entry></row><row><entry>1</entry><entry>2</entry></row>
        </tbody></tgroup></table></table-wrap>""")
    )
    assert table.cells[:3] == (Cell("x", 0, 0, rows=2), Cell("y", 0, 1, 1, 2), Cell("1", 1, 1))


def places(table):
    return [(cell.text, cell.row, cell.column, cell.columns) for cell in table.cells]


def test_entries_of_cals_are_placed_by_name_within_their_own_group(read):
    first, second = read(
        article("""<table-wrap><table><tgroup><colspec colname="a"/>
        <colspec colnum="3" colname="c"/><colspec colname="d"/>
        <spanspec spanname="s" namest="c" nameend="d"/>
        <thead><colspec/><colspec colname="c"/><row><entry colname="c">h</entry></row></thead>
        <tfoot><row><entry namest="d">f</entry></row></tfoot>
        <tbody><row><entry spanname="s">y</entry></row>
        <row><entry>x</entry><entry colname="c">1</entry><entry>2</entry></row></tbody></tgroup>
        <tgroup><colspec colname="c"/><tbody><row><entry colname="c">z</entry></row></tbody>
        </tgroup></table></table-wrap>""")
    )
    assert places(first) == [
        *(("h", 0, 1, 1), ("y", 1, 2, 2), ("x", 2, 0, 1)),
        *(("1", 2, 2, 1), ("2", 2, 3, 1), ("f", 3, 3, 1)),
    ]
    assert places(second) == [("z", 0, 0, 1)]


def test_an_invisible_cell_of_an_article_keeps_its_column(read):
    row = '<td style="Visibility: hidden">9</td><td style="display:none">8</td><td>1</td>'
    (table,) = read(article(f"<table-wrap><table><tr>{row}</tr></table></table-wrap>"))
    assert places(table) == [("", 0, 0, 1), ("1", 0, 1, 1)]


def test_marks_that_open_the_clauses_of_a_note_stay():
    note = "<sup>a</sup>p &lt; .05; <sup>b</sup>p &lt; .01, in kg m <sup>2</sup> or so<sup>3</sup>."
    (table,) = markup_parts(f"{GRID}<p>{note}</p>")
    assert table.notes == ("a p < .05; b p < .01, in kg m ^2 or so.",)


def test_pictures_and_listings_in_an_article(read):
    picture, listing = read(
        article(
            "<table-wrap><label>Table 1</label><graphic/></table-wrap>"
            "<preformat>. reg y x</preformat><preformat>  x |  0.5</preformat>"
        )
    )
    assert (picture.name, picture.unread) == ("Table 1", "it is only a picture")
    assert listing == Listing(". reg y x\n  x |  0.5")


def test_no_entity_is_followed(read, tmp_path):
    (tmp_path / "other").write_text("123")
    doctype = f'<!DOCTYPE article [<!ENTITY far SYSTEM "{(tmp_path / "other").as_uri()}">]>'
    (cell,) = read(article(one_cell("&far;"), doctype))[0].cells
    assert (cell.text, cell.is_legible) == ("\ufffd", False)


@pytest.mark.parametrize(
    ("page", "name", "caption", "notes"),
    [
        (f"<p>Table 2</p><p>Pay</p>{GRID}<p>Note. A</p><p>So.</p>", "Table 2", "Pay", ("Note. A",)),
        (f"<p>Table 2 shows it.</p>{GRID}", "", "", ()),
        (f"{GRID}<pre>N=9, * p&lt;.05</pre>", "", "", ("N=9, * p<.05",)),
        (f"{GRID}<p><sup>1</sup>In years.</p>", "", "", ("1 In years.",)),
        (f"{GRID}<p>Table A1: Pay</p>", "Table A1", "Pay", ()),
        (f"<figure>{GRID}<figcaption>Pay, by age.</figcaption></figure>", "", "Pay, by age.", ()),
        (GRID.replace("<tr>", "<caption>TABLE IV. Pay</caption><tr>"), "TABLE IV", "Pay", ()),
        (
            "<table><tr><td>The REG Procedure</td></tr></table><div>Dependent Variable: y</div>"
            f"<table><tr><td>{GRID}</td><td></td></tr></table>",
            *("", "The REG Procedure\nDependent Variable: y", ()),
        ),
    ],
)
def test_a_caption_and_notes_on_a_page(page, name, caption, notes):
    (table,) = markup_parts(page)
    assert (table.name, table.caption, table.notes) == (name, caption, notes)
    assert [cell.text for cell in table.cells] == ["x", "0.5"]


@pytest.mark.parametrize("page", ["{0}<p>Table 1</p>{0}<p>Table 2</p>", "Table 1{0}Table 2{0}"])
def test_a_caption_between_tables_goes_to_its_own(page):
    assert [table.name for table in markup_parts(page.format(GRID))] == ["Table 1", "Table 2"]


def test_a_captioned_picture_is_an_unread_table():
    (table,) = markup_parts("<img><p>So.</p><p>Table 3. Pay</p><p><img src='a.png'></p>")
    assert (table.name, table.unread) == ("Table 3", "it is only a picture")


def test_listings_are_joined_until_prose():
    page = "<pre>&gt; fit</pre><div><pre><b>a</b>   1<br> b  2</pre></div><p>So.</p><pre>c</pre>"
    assert list(markup_parts(page)) == [Listing("> fit\na   1\n b  2"), Listing("c")]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("<tr><td>x<td rowspan=2><tr><td colspan=2>", "overlap"),
        ("<tr><td colspan=99999999999><td>x" * 300, "limit"),
    ],
    ids=["overlapping", "huge"],
)
def test_impossible_spans_cost_one_table(rows, reason):
    bad, good = markup_parts(f"<table>{rows}</table>{GRID}")
    assert reason in bad.unread
    assert good.cells


def test_the_contents_tell_the_format(read):
    page = f"<html><meta charset=iso-8859-1>{GRID.replace('0.5', '–0.5')}"
    for encoding in ("cp1252", "utf-8", "utf-16"):
        assert read(page.encode(encoding), "page.txt")[0].cells[1].text == "–0.5"
    assert read(f"---\nlayout: page\n---\n{GRID}", "page.html")
    assert read(f"<div>Results</div>\n\n# Fit\n{GRID}", "notes.md") is None
    assert read(". regress y x", "log.html") is None
    assert read("") is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (rb"{\rtf1 a}", "RTF file: open it"),
        (b"\xd0\xcf\x11\xe0", "Office file"),
        (b"\x89PNG", "OCR"),
        (zipped("outputViewer0000000000.xml"), "export it from SPSS"),
        (zipped("content.xml"), "OpenDocument"),
        (zipped("xl/workbook.xml"), "spreadsheet"),
        (zipped("word/document.xml")[:40], "damaged"),
        (b"\1\0\0\2", "not a document"),
        (article("<p>"), "damaged"),
        ('<?xml version="1.0"?><svg/>', "not an article"),
        ("<html>" + "<div>" * 5000 + GRID, "damaged|nested too deeply"),
    ],
    ids=range(11),
)
def test_another_format_or_damage_is_refused_with_a_cure(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_too_much_markup_is_refused(read, monkeypatch):
    monkeypatch.setattr(formats, "MAX_MARKUP", 10)
    with pytest.raises(ValueError, match="exceeds the limit"):
        read(article(""))


def test_tags_that_are_never_closed_lose_nothing():
    (table,) = markup_parts(f"<p>{'<dbl>' * 900}</p>{'<div>' * 900}{GRID}")
    assert len(table.cells) == 2


@pytest.mark.parametrize(
    "forms",
    [
        "<math> <mi>β</mi> </math><tex-math>x</tex-math><inline-graphic/>",
        r"<tex-math>\usepackage{amsmath}\begin{document}$$\beta$$\end{document}</tex-math><graphic/>",
    ],
)
def test_a_formula_that_is_given_in_several_forms_is_read_once(read, forms):
    (table,) = read(
        article(GRID.replace(">x<", f"><alternatives>{forms}</alternatives><")), "a.xml"
    )
    assert table.cells[0].text == "β"


def test_a_minus_in_the_font_symbol_is_a_minus():
    (table,) = markup_parts(GRID.replace("0.5", '<font face="Symbol">\uf02d</font>0.5'))
    assert table.cells[1].text == "−0.5"


def test_a_value_with_a_character_in_doubt_is_not_judged():
    rows = "".join(f"<tr><td>x{j}<td>{j}.00<td>1.00<td>{j}.00" for j in (1, 2, 3))
    rows += "<tr><td>z<td><img> 4.00<td>1.00<td>-4.00"
    text = f"<table><tr><th>Term<th>B<th>SE<th>t\n{rows}</table>"
    verdicts = [finding.verdict for finding in verify_table(text).findings]
    assert (verdicts.count("consistent"), verdicts.count("FAILED")) == (9, 0)
