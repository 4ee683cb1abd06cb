"""A damaged document is read or refused with a reason, and never raises anything else."""

import io
import random
import re
import zipfile
from pathlib import Path

import pytest

from conformance import verify_document

ROWS = [["", "b", "SE", "t"], ["Age", "0.50", "0.10", "5.00"], ["Sex", "-1.20", "0.40", "-3.00"]]
CAPTION = "Table 1. Linear regression"


def grid(row, cell, between=""):
    return "".join(row % between.join(cell % text for text in cells) for cells in ROWS)


LATEX = (
    rf"\begin{{table}}\caption{{{CAPTION}}}\begin{{tabular}}{{l*{{3}}{{c}}}}"
    + grid("%s \\\\ \\hline\n", r"\multicolumn{1}{c}{$%s$}", " & ")
    + r"\end{tabular}\begin{tablenotes}\item[a] $p<.05$\end{tablenotes}\end{table}"
)
HTML = (
    "<html><style>td > .a { color: #fff } @media screen { i::after { content: '*' } }</style>"
    f"<table><caption>{CAPTION}</caption>{grid('<tr>%s', '<td colspan=1><b>%s</b>')}</table>"
)
JATS = (
    f'<?xml version="1.0"?><article><table-wrap><caption>{CAPTION}</caption><table><tgroup>'
    f'<colspec colnum="1" colname="a"/>{grid("<row>%s</row>", "<entry>%s</entry>")}'
    "</tgroup></table></table-wrap></article>"
)
DOCX = (
    f'<document xmlns="w" xmlns:w="w"><p><r><t>{CAPTION}</t></r></p><tbl>'
    + grid("<tr>%s</tr>", '<tc><p><r><rPr><position w:val="0"/></rPr><t>%s</t></r></p></tc>')
    + "</tbl></document>"
)
PDF = f"BT /F 10 Tf 50 200 Td ({CAPTION}) Tj 0 -20 Td " + grid(
    "%s -240 -14 Td ", "(%s) Tj 60 0 Td "
)
SAMPLES = {"tex": LATEX, "html": HTML, "xml": JATS, "docx": DOCX, "pdf": PDF + "ET"}

NUMBERS = ["0", "-1", "2", "1e9", "99999999999", "²", "٣", "nan"]
INSERTIONS = {
    "tex": r"""{ } $ & \\ % [ ] ^ _ \ \multirow{-9}{*} \multirow{2}{*} \SetCell[r=3,c=2]{} \def
        \endhead \item \begin{tabular} \end{tabular} \' \hat \frac \footnote @{.} \iffalse""",
    "html": """<table> </table> <template> <svg> <math> <sup> <pre> <!-- \0 &#xD800; { } ( ' "
        <td/rowspan=0> <col/span=9> <b/style=font-size:0> <iframe/srcdoc=a> <x:y> <é>""",
    "xml": """<row/> <entry/> <sup>2</sup> <tgroup/> <entrytbl/> <spanspec/> <alternatives/>
        <msup/> <tex-math>^{\\</tex-math> <thead/> <table/> &minus;""",
    "docx": """<tc/> <tr/> <tbl/> <altChunk/> <sym/> <fldChar/> <instrText/> <fldSimple/> <d/>
        <tcPr><vMerge/></tcPr> <tcPr><hMerge/></tcPr> <footnoteReference/> <AlternateContent/>""",
    "pdf": "q Q cm Tm Tz Ts Tc Tr re f W n BT ET (*) (-) 0.001 90000",
}


def mutated(text, kind, chance):
    """Change a few of its tokens, so that most of the format's syntax is still whole."""
    tokens = re.findall(r"(?s)<[a-zA-Z/]*>|\\[a-zA-Z]+|[\d.]+|[a-zA-Z]+|.", text)
    for _ in range(chance.randint(1, 3)):
        place = chance.randrange(len(tokens))
        figures = [index for index, token in enumerate(tokens) if token[-1:].isdigit()]
        edges = [index + 1 for index, token in enumerate(tokens) if token[-1:] in "> {"]
        match chance.randrange(6):
            case 0:
                tokens[place] = chance.choice(["", *tokens])
            case 1:
                tokens[place:place] = tokens[place : place + chance.randint(1, 30)]
            case 2:
                tokens[chance.choice(figures)] = chance.choice(NUMBERS)
            case _:
                tokens.insert(chance.choice(edges), chance.choice(INSERTIONS[kind].split()) + " ")
    return "".join(tokens)


def packed(text, kind):
    if kind == "docx":
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr("word/document.xml", text)
        return stream.getvalue()
    if kind == "pdf":  # with no index of its objects, which a reader must rebuild
        font = "/Resources<</Font<</F<</Subtype/Type1/BaseFont/Helvetica>>>>>>"
        text = (
            "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
            "2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
            f"3 0 obj<</Type/Page/MediaBox[0 0 300 300]/Contents 4 0 R{font}>>endobj\n"
            f"4 0 obj<<>>stream\n{text}\nendstream endobj\ntrailer<</Root 1 0 R>>"
        )
    return text.encode()


def judged(path: Path, text, kind):
    path.write_bytes(packed(text, kind))
    try:
        return any(finding.verdict != "not checkable" for finding in verify_document(path).findings)
    except ValueError as error:
        assert re.search("damaged|not a|no text|limit|too deep", str(error)), text  # noqa: PT017
        return False


@pytest.mark.parametrize("kind", SAMPLES)
def test_mutations_are_read_or_refused(tmp_path, kind):
    if kind == "pdf":
        pytest.importorskip("pypdfium2")
    path, chance = tmp_path / f"paper.{kind}", random.Random(1)
    assert judged(path, SAMPLES[kind], kind)
    results = [judged(path, mutated(SAMPLES[kind], kind, chance), kind) for _ in range(20)]
    assert sum(results) >= 5  # refusing them all would be no pass
