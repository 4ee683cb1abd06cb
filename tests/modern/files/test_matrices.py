"""Matrices as journals and programs print them."""

import io
import warnings
from pathlib import Path

import numpy as np
import pytest

from modern import DataWarning, Moments, read_matrix

HERE = Path(__file__).parent / "data"
R = [
    [1, 0.21, 0.45, -0.12],
    [0.21, 1, 0.33, -0.52],
    [0.45, 0.33, 1, -0.08],
    [-0.12, -0.52, -0.08, 1],
]
MEANS, SDS = [38.42, 3.71, 4.1, 2.55], [9.81, 0.82, 1.25, 0.94]


def read(text, n=None, **options):
    """In these texts → is a tab."""
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        return read_matrix(io.BytesIO(text.replace("→", "\t").encode()), n, **options)


WITH_MEANS_AND_N = {
    "APA, with intervals": """Table 1
Means, standard deviations, and correlations with confidence intervals

Variable→M→SD→1→2→3
1. age→38.42→9.81→→→
2. sat→3.71→0.82→.21**→→
→→→[.07, .34]→→
3. pay→4.10→1.25→.45**→.33**→
→→→[.33, .55]→[.20, .45]→
4. burn→2.55→0.94→-.12→-.52**→-.08
→→→[-.25, .02]→[-.61, -.41]→[-.22, .06]
Note. N = 200. M and SD are the mean and the standard deviation. ** indicates p < .01.""",
    "from a PDF file, with headings": """TABLE 2 Correlations (n = 200)
Study variables Mean Std. Dev. Range α 1. 2. 3. 4.
Controls
1. age 38.42 9.81 18–65 — —
Main variables
2. sat 3.71 0.82 1–5 .85 .21 * —
3. pay 4.10 1.25 1–7 .78 .45 ** .33 ** —
4. burn 2.55 0.94 1–5 .88 − .12† − .52 ** − .08 n.s. —
† p < .10; * p < .05; ** p < .01""",
    "SDs on the diagonal": """→age→sat→pay→burn
age→9.81
sat→0.21→0.82
pay→0.45→0.33→1.25
burn→-0.12→-0.52→-0.08→0.94
M→38.42→3.71→4.10→2.55
Note: Standard deviations are on the diagonal. N = 200.""",
    "Stata, with means": """. correlate age sat pay burn, means
(obs=200)

    Variable |         Mean    Std. dev.          Min          Max
-------------+----------------------------------------------------
         age |        38.42         9.81           18           65
         sat |         3.71          .82            1            5
         pay |          4.1         1.25            1            7
        burn |         2.55          .94            1            5

             |      age      sat      pay     burn
-------------+------------------------------------
         age |   1.0000
         sat |   0.2100*  1.0000
         pay |   0.4500*  0.3300*  1.0000
        burn |  -0.1200  -0.5200* -0.0800   1.0000""",
    "SAS, with labels": """The CORR Procedure
4 Variables: age sat pay burn

Simple Statistics
Variable  N  Mean  Std Dev  Sum  Minimum  Maximum
age 200 38.42000 9.81000 7684 18.00000 65.00000
sat 200 3.71000 0.82000 742.00000 1.00000 5.00000
pay 200 4.10000 1.25000 820.00000 1.00000 7.00000
burn 200 2.55000 0.94000 510.00000 1.00000 5.00000

Pearson Correlation Coefficients, N = 200
Prob > |r| under H0: Rho=0

               age      sat      pay     burn
age        1.00000  0.21000  0.45000 -0.12000
Age, years           0.0028   <.0001   0.0905

sat        0.21000  1.00000  0.33000 -0.52000
Content     0.0028            <.0001   <.0001

pay        0.45000  0.33000  1.00000 -0.08000
Pay level   <.0001   <.0001            0.2601

burn      -0.12000 -0.52000 -0.08000  1.00000
Burnout     0.0905   <.0001   0.2601""",
    "SPSS's regression": """Descriptive Statistics
→Mean→Std. Deviation→N
age→38,42→9,81→200
sat→3,71→,82→200
pay→4,10→1,25→200
burn→2,55→,94→200

Correlations
→→age→sat→pay→burn
Pearson Correlation→age→1,000→,210→,450→-,120
→sat→,210→1,000→,330→-,520
→pay→,450→,330→1,000→-,080
→burn→-,120→-,520→-,080→1,000
Sig. (1-tailed)→age→.→,001→,000→,045
→sat→,001→.→,000→,000
→pay→,000→,000→.→,130
→burn→,045→,000→,130→.
N→age→200→200→200→200
→sat→200→200→200→200
→pay→200→200→200→200
→burn→200→200→200→200""",
    "LISREL": """Number of Observations 200

         Correlation Matrix

                 age        sat        pay
            --------   --------   --------
      age       1.00
      sat       0.21       1.00
      pay       0.45       0.33       1.00
     burn      -0.12      -0.52      -0.08

         Correlation Matrix

                burn
            --------
     burn       1.00

         Means

                 age        sat        pay       burn
            --------   --------   --------   --------
               38.42       3.71       4.10       2.55

         Standard Deviations

                 age        sat        pay       burn
            --------   --------   --------   --------
                9.81       0.82       1.25       0.94""",
    "SAS's TYPE=CORR": """_TYPE_,_NAME_,age,sat,pay,burn
MEAN,,38.42,3.71,4.1,2.55
STD,,9.81,0.82,1.25,0.94
N,,200.0,200.0,200.0,200.0
CORR,age,1,0.21,0.45,-0.12
CORR,sat,0.21,1,0.33,-0.52
CORR,pay,0.45,0.33,1,-0.08
CORR,burn,-0.12,-0.52,-0.08,1""",
    "LaTeX": r"""\begin{table}[ht]\centering
\caption{Correlations ($N = 200$)}\label{tab:1}
\begin{tabular}{@{}l*{5}{r}@{}}
\hline\hline
 & \multicolumn{1}{c}{\textit{M} (\textit{SD})} & (1) & (2) & (3) & (4) \\ \hline
(1) age & 38.42 (9.81) & --- \\ % in years
(2) sat & 3.71 (0.82) & \phantom{$-$}.21\sym{*} & --- \\[2pt]
(3) pay & 4.10 (1.25) & \textbf{.45}$^{**}$ &
   .33\textsuperscript{**} & --- \\
(4) burn & 2.55 (0.94) & $-.12^\dagger$ & $-$.52$^{\ast\ast}$ & --.08 & --- \\ \hline
\multicolumn{6}{l}{\footnotesize \sym{*} \(p<0.05\), \sym{**} \(p<0.01\)}\\
\end{tabular}\end{table}""",
}
BARE = {
    "numpy": "array([[ 1.  ,  0.21,  0.45,\n  -0.12],\n [ 0.21,  1.  ,  0.33,\n -0.52],\n"
    " [ 0.45,  0.33,  1.  ,\n -0.08],\n [-0.12, -0.52, -0.08,\n  1.  ]])",
    "running on": "1.00 .21 1.00 .45 .33 1.00 -.12 -.52\n-.08 1.00",
    "no diagonal": ".21\n.45 .33\n-.12 -.52 -.08",
    "MATLAB": "Columns 1 through 3\n1 .21 .45\n.21 1 .33\n.45 .33 1\n-.12 -.52 -.08\n"
    "Column 4\n-.12\n-.52\n-.08\n1",
    "wavelengths": ",400,410.5,420,470\n400,1\n410.5,.21,1\n420,.45,.33,1\n470,-.12,-.52,-.08,1",
    "broken labels": "1. A —\n2. Job\nstress .21 —\n3. C .45 .33 —\n4. D -.12 -.52 -.08 —",
    "p in brackets": "a→1\nb→.21 (.003)→1\nc→.45 (.000)→.33 (.000)→1\n"
    "d→-.12 (.09)→-.52 (.000)→-.08 (.26)→1",
    "bold": "| | a | b | c |\n|:--|--:|--:|--:|\n| **b** | **.21** | | |\n"
    "| **c** | **.45**<sup>a</sup> | .33** | |\n"
    "| **d** | -.12 | -.52\\*\\* | -.08 |",
    "p among blanks": "a 1\nb .21 (.01) 1\nc .45 (.00) .33 (.00) 1\n"
    "d -.12 (.09) -.52 (.00) -.08 (.26) 1",
    "crosses": "a X\nb .21 X\nc .45 .33 X\nd -.12 -.52 -.08 X",
    "further statistics": "a→1\nb→.21→1\nc→.45→.33→1\nd→-.12→-.52→-.08→1\n"
    "M→3→2→4→9\nSD→1→2→3→1\nPossible range→1-5→1-5→1-7→0-20",
    "three digits": "a\nb 210\nc 450 330\nd -120 -520 -080\nNote. Decimal points are omitted.",
    "Hmisc": "  a b c d\na 1 .21 .45 -.12\nb .21 1 .33 -.52\nc .45 .33 1 -.08\n"
    "d -.12 -.52 -.08 1\n\nn= 200\n\nP\n"
    "  a b c d\na .0028 .0000 .0905\nb .0028 .0000 .0000\nc .0000 .0000 .2601\nd .0905 .0000 .2601",
    "Spearman": "→→→a→b→c→d\n"
    + "\n".join(
        "Spearman's rho" * (name == "a")
        + f"→{name}→Correlation Coefficient→{'→'.join(map(str, row))}\n→→N→9→9→9→9"
        for name, row in zip("abcd", R, strict=True)
    ),
}


@pytest.mark.parametrize("form", WITH_MEANS_AND_N)
def test_means_sds_and_n_are_kept(form):
    moments = read(WITH_MEANS_AND_N[form])
    assert [name.split()[-1] for name in moments.names] == ["age", "sat", "pay", "burn"]
    assert (moments.correlation.tolist(), moments.n, moments.mean.tolist()) == (R, 200, MEANS)
    np.testing.assert_allclose(moments.std, SDS, rtol=1e-14)


@pytest.mark.parametrize("form", BARE)
def test_other_layouts(form):
    assert read(BARE[form]).correlation.tolist() == R


@pytest.mark.parametrize(
    "name",
    [
        "r-wrapped.txt",
        "r-dist.txt",
        "r-list.txt",
        "kable.tex",
        "kable.txt",
        "pspp.txt",
        "gretl.txt",
    ],
)
def test_what_programs_printed(name, swiss):
    moments = read((HERE / name).read_text("utf-8"))
    assert moments.names[:5] == tuple(swiss)[:5]
    np.testing.assert_allclose(moments.correlation, swiss.corr(), rtol=0, atol=5e-4)
    assert moments.n == (47 if name in ("r-list.txt", "pspp.txt", "gretl.txt") else None)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Job sat   Pay level\n1  .5\n.5  1", ("Job sat", "Pay level")),
        ("1 2\n1 .5\n.5 1", ("1", "2")),
        (
            "Variable→→a→b\n1. a→Pearson's r→—\n→p-value→—\n2. b→Pearson's r→.5→—\n→p-value→.1→—",
            ("a", "b"),
        ),
        ("PA 1\nNA -.5 1\nM .2 .1 1\nN .3 .1 .2 1", ("PA", "NA", "M", "N")),
    ],
)
def test_names(text, names):
    assert read(text).names == names


def test_the_means_of_two_groups_are_set_aside():
    moments = read("→M→SD→M→SD→1→2\n1. a→3→1→4→2→—\n2. b→5→1→6→2→.5→—")
    assert (moments.mean, moments.std.tolist()) == (None, [1, 1])


def test_covariances_are_read_where_mplus_prints_both():
    text = "Means\na b\n3.0 5.0\n\nCovariances\na b\na 4.0\nb 3.0 9.0\n\n"
    text += "Correlations\na b\na 1.0\nb .5 1.0"
    assert (read(text).std.tolist(), read(text).mean.tolist()) == ([2, 3], [3, 5])


def test_a_name_may_be_given_without_its_number():
    assert read(",1,2\n1. a,1\n2. b,.5,1\n3. c,.2,.3", columns=["a", "c"]).names == ("a", "c")


def triangle(*diagonal):
    rows = ([*row[:i], diagonal[i]] for i, row in enumerate(R))
    return "\n".join(f"{i}. v{i} " + " ".join(map(str, row)) for i, row in enumerate(rows, 1))


def test_a_doubtful_diagonal_is_asked_about():
    with pytest.raises(ValueError, match="`diagonal='variances'`, `diagonal='sd'`"):
        read(triangle(*SDS))
    assert read(triangle(*SDS), diagonal="sd").std.tolist() == SDS
    assert read(triangle(0.9, 0.8, 0.7, 0.9), diagonal="reliabilities").correlation.tolist() == R
    for text, told in ((triangle(*SDS), "variances"), ("Covariances\n" + triangle(*SDS), None)):
        np.testing.assert_allclose(read(text, diagonal=told).covariance.diagonal(), SDS)
    assert read(".5\n.3 .6", diagonal="none").correlation[2].tolist() == [0.3, 0.6, 1]


def test_two_groups_in_two_triangles():
    text = ",a,b,c\na,—,.1,.2\nb,.4,—,.3\nc,.5,.6,—"
    with pytest.raises(ValueError, match="not symmetric.*`triangle='lower'`"):
        read(text)
    assert read(text, triangle="lower").correlation[2].tolist() == [0.5, 0.6, 1]
    assert read(text, triangle="upper").correlation[2].tolist() == [0.2, 0.3, 1]


@pytest.mark.parametrize("gap", ["", "NA", "."])
@pytest.mark.parametrize("place", [0, 3, 6])
def test_a_constant_variable_is_named(swiss, place, gap):
    expected = swiss.corr()
    swiss.insert(place, "k", 1.0)
    with pytest.warns(DataWarning, match="like a constant: 'k'"):
        moments = read_matrix(io.BytesIO(swiss.corr().to_csv(na_rep=gap).encode()))
    assert moments.names == tuple(expected)
    np.testing.assert_allclose(moments.correlation, expected, rtol=1e-14)


def test_a_gap_costs_only_its_variable():
    text = ",a,b,c,d\na,1\nb,.21,1\nc,.45,.33,1\nd,-.12,,-.08,1"
    with pytest.raises(ValueError, match="no number for 'd' and 'b'.*`ignore="):
        read(text)
    assert read(text, ignore="d").correlation.tolist() == [row[:3] for row in R[:3]]
    assert read(text, columns=["a", "d"]).correlation[0, 1] == -0.12


@pytest.mark.parametrize(
    ("note", "given", "n", "notice"),
    [
        ("N = 1,250 (n = 600 men).", None, 1250, "took n = 1,250"),
        ("Ns range from 180 to 200.", None, None, "runs from 180 to 200"),
        ("N = 180–200.", 180, 180, "as a note"),
        ("N = 12 345.", None, 12345, "took n = 12,345"),
        ("1 = high (n = 12), 0 = low.", None, None, "as a note"),
        ("N = 200.", 150, 150, "the file says n = 200"),
    ],
)
def test_n_from_the_note(note, given, n, notice):
    with pytest.warns(DataWarning) as notices:
        assert read_matrix(io.BytesIO(f"1\n.5 1\nNote. {note}".encode()), given).n == n
    assert any(notice in str(each.message) for each in notices)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Men\na b\na 1\nb .5 1\nWomen\na b\na 1\nb .3 1", "2 tables of numbers, from row 2, 6"),
        ("1 2 3 4\n1. a —\n2. b .5 —\n3. c .2 .6 —", "numbered 1 to 4, but the rows hold 3"),
        (",a,b,c,d\na,1\nb,.5,1\nc,.2,.6,1", "names 'd', which has no row"),
        ("a —\nb .5 —\nc 21 .6 —", "row 3|does not suit"),
        ("a 1\nb .5 1\nc .2", "row 3 has 1 entries"),
        ("a 1\nb .5 1\nc .2 .6 one", "row 3 holds 'one'"),
        ("Variable→→a→b\n1. a→Pearson's r→—\n→p-value→—\n→p-value→.1→—", "a lost row"),
        ("a→1\nb→.5→1\nAge, years→NA→.2→1", "no number for 'Age, years' and 'a'"),
    ],
)
def test_what_does_not_add_up_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(("text", "header"), [(".2 .6 1", True), ("Note. Ages 18 to 65", None)])
def test_a_header_or_a_note_alone_is_no_matrix(text, header):
    with pytest.raises(ValueError, match="no matrix was found"):
        read(text, header=header)


def test_pairwise_deletion_is_named_as_a_cause():
    with pytest.raises(ValueError, match="indefinite.*pairwise deletion"):
        Moments.from_matrix([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]])
