"""A page reads as a browser shows it."""

import pytest

from conformance._tables.grids.formats import Listing, markup_parts
from conformance._tables.grids.formats._kinds import decoded

TABLE = "<table><caption>Table 2</caption><tr><th>x<th>b<tr><td>Age<td>0.52<tr><td>N<td>9</table>"
CELLS = ["x", "b", "Age", "0.52", "N", "9"]
DIVS = "<div class=t><div><div>Age</div><div>0.52</div></div></div>"

# Each is a style sheet, and what stands in a cell before its number.
HIDDEN_SIGNS = [
    ("", "<span hidden>-</span>"),
    ("", "<span style='DISPLAY : None !important; display: inline'>-</span>"),
    ("", "<span style='visibility:hidden'><b>-</b></span>"),
    ("", "<span style='opacity:0.0'>-</span>"),
    ("", "<span style='font-size:0'><b style='font-size:2em'>-</b></span>"),
    ("", "<span style='color:rgba(0,0,0,0)'>-</span>"),
    ("", "<font color=#FFFFFF>-</font>"),
    ("", "<span style='display:inline-block;width:0;overflow:hidden'>-</span>"),
    ("", "<span style='position:absolute;left:-9999px'>-</span>"),
    ("", "<span style='position:absolute;clip:rect(0,0,0,0)'>-</span>"),
    ("", "<dialog>-</dialog>"),
    ("", "<template>-</template>"),
    ("", "<details><summary style='display:block'></summary>-</details>"),
    ("td > .a, p { display: none }", "<span class='b a'>-</span>"),
    ("#a { display: none } td span.b { display: inline }", "<span id=a class=b>-</span>"),
    ("</style><style media=screen>.a { opacity: 0 }", "<span class=a>-</span>"),
    ("@media screen { [data-pad] { visibility: hidden } }", "<span data-pad>-</span>"),
]
SHOWN_SIGNS = [
    ("", "<span aria-hidden=true>-</span>"),
    ("", "<span style='visibility:hidden'><b style='visibility:visible'>-</b></span>"),
    ("", "<span style='font-size:0'><b style='font-size:12px'>-</b></span>"),
    ("", "<span style='width:0;overflow:hidden'>-</span>"),
    ("", "<span style='/* display:none */'>-</span>"),
    ("td { background: navy; color: white }", "-"),
    (".a { display: none } .a { display: inline }", "<span class=a>-</span>"),
    (".a { display: inline }", "<span class=a hidden>-</span>"),
    ("@media print { .a { display: none } }", "<span class=a>-</span>"),
    ("</style><style media=print>.a { opacity: 0 }", "<span class=a>-</span>"),
    (".a:hover, p .a { display: none }", "<span class=a>-</span>"),
    (r".a::before { content: '\2d' }", "<span class=a></span>"),
    (".a:after { content: attr(title) }", "<span class=a title=-></span>"),
]


def signed(sheet, sign):
    return f"<!DOCTYPE html><style>{sheet}</style><table><tr><td>x<td>{sign}0.52</table>"


def texts(table):
    return [cell.text for cell in table.cells]


@pytest.mark.parametrize(("sheet", "sign"), HIDDEN_SIGNS)
def test_a_hidden_sign_is_not_read(sheet, sign):
    assert texts(*markup_parts(signed(sheet, sign))) == ["x", "0.52"]


@pytest.mark.parametrize(("sheet", "sign"), SHOWN_SIGNS)
def test_a_sign_that_is_shown_is_read(sheet, sign):
    assert texts(*markup_parts(signed(sheet, sign))) == ["x", "-0.52"]


@pytest.mark.parametrize(
    "style", ["vertical-align:super", "position:relative;top:-4pt;font-size:7pt"]
)
def test_a_figure_that_a_style_raises_is_a_mark(style):
    (table,) = markup_parts(f"<style>i{{{style}}}</style>" + TABLE.replace("52", "52<i>1</i>"))
    assert (table.cells[3].text, table.cells[3].marks) == ("0.52", "1")


def test_only_a_cell_that_is_not_displayed_gives_up_its_column():
    row = "<td style='visibility:hidden'>1<td hidden>2<td>3<td colspan=2px>4<td>5"
    columns = "<col><col style='visibility:collapse'>"
    (table,) = markup_parts(f"<table>{columns}<tr hidden><td>0<tr>{row}</table>")
    assert [(cell.text, cell.column) for cell in table.cells] == [
        *(("", 0), ("", 1), ("4", 2), ("5", 4))
    ]


@pytest.mark.parametrize(
    "page",
    [
        f"<html><body></body></html><html><body>{TABLE}",
        f"<title>x</title><main>{TABLE}</main>",
        TABLE.replace("<tr><th>x<th>b", "").replace("</table>", "<thead><th>x<th>b</table>"),
        f"<div><template shadowrootmode=open>{TABLE}</template>{TABLE.replace('52', '7')}</div>",
        f"<body><template>{TABLE}</template>\n<div class='my-shadow-host'></div>",
        f"<iframe srcdoc='{TABLE}'></iframe>",
        f"<svg><foreignObject>{TABLE}</foreignObject></svg>",
        f"<button>{TABLE}</button>",
        f"<details>{TABLE}</details>",
        f"<div role=tabpanel hidden>{TABLE}</div>",
        f"<body style='display:none'>{TABLE}",
    ],
    ids=range(11),
)
def test_a_table_is_found_wherever_a_reader_can_see_it(page):
    (table,) = markup_parts(page)
    assert (table.name, texts(table)) == ("Table 2", CELLS)


def test_a_table_within_a_table_of_results_is_read_too():
    _, inner = markup_parts(f"<table><tr><td>0.1<td>0.2<td>{TABLE}</table>")
    assert texts(inner) == CELLS


def test_a_table_that_only_styles_make():
    sheet = ".t{display:table} .t>div{display:table-row} .t>div>div{display:table-cell}"
    assert texts(*markup_parts(f"<style>{sheet}</style>{DIVS}")) == ["Age", "0.52"]


def test_a_listing_that_only_its_style_makes():
    assert list(markup_parts("<div style='white-space:pre'>a  1\nb</div>")) == [Listing("a  1\nb")]


@pytest.mark.parametrize(
    "page",
    [
        f"<div hidden>{TABLE}</div>",
        f"<template>{TABLE}</template>",
        f"<div style='height:0;overflow-y:hidden'>{TABLE}</div>",
        f"<link rel=stylesheet href='data:text/css,table%7Bvisibility:hidden%7D'>{TABLE}",
    ],
    ids=range(4),
)
def test_a_hidden_table_is_passed_over(page):
    (table,) = markup_parts(page)
    assert (table.name, table.cells) == ("Table 2", ())
    assert "hidden" in table.unread


def test_a_formula_that_is_given_twice_is_read_once():
    formula = "<span><i class=sr-only><math><mi>β</mi></math></i><b aria-hidden=true>β</b></span>"
    assert texts(*markup_parts(signed("", formula))) == ["x", "β0.52"]


@pytest.mark.parametrize(
    "page",
    [
        "<div>" * 30_000,
        "<p>" + "".join(f"<b id={number}>" for number in range(1500)) + "<p>x" * 9000,
        "<style>" + "@media screen{" * 2000 + "</style>",
    ],
    ids=["unclosed", "reopened", "style"],
)
def test_a_page_that_would_take_very_long_is_refused(page):
    with pytest.raises(ValueError, match="nested too deeply"):
        list(markup_parts(page))


@pytest.mark.parametrize("indent", ["\xc2\xa0" * 2, "\xc2 " * 2])
def test_blanks_and_dashes_that_were_encoded_twice(indent):
    page = f"<td>{indent}north<td>\xe2\x80\x94<td>C\xc2 1"
    assert decoded(page.encode()).split() == ["<td>", "north<td>—<td>C\xc2", "1"]
