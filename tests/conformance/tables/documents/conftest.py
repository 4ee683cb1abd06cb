import html

import pytest

HEAD = ["Predictor", "B", "SE", "t"]
RIGHT = [["age", "0.52", "0.21", "2.48"], ["dose", "-1.30", "0.50", "-2.60"]]
RIGHT += [["sex", "0.90", "0.30", "3.00"], ["bmi", "0.10", "0.04", "2.50"]]


@pytest.fixture
def article(tmp_path):
    """Write a made-up article in JATS. Its second table has one slip, and its third is a logit."""

    def table(number, caption, rows):
        head = "".join(f"<th>{each}</th>" for each in HEAD)
        body = "".join(
            f"<tr>{''.join(f'<td>{html.escape(x)}</td>' for x in row)}</tr>" for row in rows
        )
        return (
            f"<table-wrap><label>Table {number}</label><caption><p>{caption}</p></caption>"
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></table-wrap>"
        )

    def write(name="paper.xml", *, label="bmi", slip="5.20", tables=(1, 2, 3, 4)):
        wrong = [*RIGHT[:3], [label, "0.10", "0.04", slip]]
        every = {
            1: table(1, "Linear regression of sleep", RIGHT),
            2: table(2, "Linear regression of mood", wrong),
            3: table(3, "Logistic regression of relapse", wrong),
            4: "<table-wrap><label>Table 4</label><graphic/></table-wrap>",
        }
        prose = "<p>Age mattered, b = 0.52, SE = 0.21, t = 9.99.</p>"
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.write_text(f"<article><body>{prose}{''.join(map(every.get, tables))}</body></article>")
        return path

    return write
