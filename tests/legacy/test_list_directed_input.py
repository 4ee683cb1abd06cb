"""The example program's data file is read as Fortran reads it."""

import shutil
import subprocess

import pytest

import legacy
from legacy._internals import read_data
from legacy.nag import example_program
from legacy.nag._fortran import ListReader, character, integer, real

READ = {
    "3 1 2 3\nA B": (3, 1, 2, 3, "A", "B"),
    "+3,1.5D3 , -.5q1,1.5-2\n'A,B' 'A/B'": (3, 1500, -5, 0.015, "A,B", "A/B"),
    "3\n\n2*1.5\n,7 and the rest\n2*'A B'": (3, 1.5, 1.5, 7, "A B", "A B"),
    "1*3 5*2.\r\n'it''s',\r\n\"a\"\"b\"/": (3, 2, 2, 2, "it's", 'a"b'),
    "3\t1+2\t1e-999 4/\n'A\nB' ''": (3, 100, 0, 4, "AB", ""),
}
REFUSED = {
    "3.0 1 2 3\nA B": "'3.0' cannot be read",
    "3 1_0 2 3\nA B": "'1_0' cannot be read",
    "3 1,,2 3\nA B": "an empty value leaves",
    "3 1 2* 3\nA B": "an empty value leaves",
    "3 1 2/3\nA B": "a slash leaves",
    "3 0*1 1 2 3\nA B": "no count of repetitions",
    "3 1 2 3\n'A'B C": "line 2: a blank or a comma must follow",
    "3 1 2 3\nA": "the file ends before",
}
PROGRAM = """
integer :: n = -777, status
double precision :: x(3) = -777
character(8) :: s(2) = '-777'
read(*, *, iostat=status) n, x
if (status == 0) read(*, *, iostat=status) s
print '(i0, 3("|", es25.17e3), 2("|", a), "|", i0)', n, x, s, status
end
"""


def read(text):
    reader = ListReader(text)
    n, *x = reader.read("the numbers", [integer, real, real, real])
    return (n, *map(float, x), *reader.read("the names", [character] * 2))


@pytest.mark.parametrize("text", READ)
def test_values(text):
    assert read(text) == READ[text]


@pytest.mark.parametrize("text", REFUSED)
def test_what_fortran_refuses_or_leaves_undefined_is_refused(text):
    with pytest.raises(ValueError, match=REFUSED[text]):
        read(text)


@pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is not installed")
def test_gfortran_agrees(tmp_path):
    (tmp_path / "read.f90").write_text(PROGRAM)
    subprocess.run(["gfortran", "read.f90", "-o", "read"], cwd=tmp_path, check=True)
    for text in READ | REFUSED:
        printed = subprocess.check_output([tmp_path / "read"], input=f"{text}\n".encode())
        *values, status = printed.decode().split("|")
        found = (*map(float, values[:4]), *map(str.rstrip, values[4:]))
        is_refused = int(status) != 0 or -777 in found or "-777" in found
        assert (None if is_refused else found) == READ.get(text), text


def test_the_example_program_reads_such_lists(capsys):
    example_program("title\n4, 1, 'z' 'w'\n1 2.1D0\n1\n2*2.0 1 ignored\n3 6 1\n4 9 0\n1\n'X'\n0.\n")
    printed = capsys.readouterr().out
    assert "Degrees of freedom =  2" in printed
    assert "No free variables remaining" in printed
    with pytest.raises(ValueError, match="line 3: 'two'"):
        example_program("title\n4 1 M U\n1 two\n")
    with pytest.raises(ValueError, match="ends before observation 2"):
        example_program("title\n4 1 M U\n1 2\n")


@pytest.mark.parametrize("weight", ["W", "w", "Weighted"])
def test_weight_is_read_by_its_first_letter(weight):
    *_, y, wt, _ = read_data(f"title\n2 1 'Mean' '{weight}'\n1 2 3\n4 5 6\n1\n'A'\n2\n")
    assert (list(y), list(wt)) == ([2, 5], [3, 6])


@pytest.mark.parametrize("name", ["ibm360-double", "vax-double"])
def test_a_long_word_is_rounded_once_from_the_digits(name):
    word = legacy.machine(name)
    x = read_data("title\n2 1 Z U\n0.1 1\n7D-1 2\n1\nA\n2\n", word)[2]
    assert [x[1, 1], x[2, 1]] == [word("0.1"), word("0.7")] != [word(0.1), word(0.7)]
