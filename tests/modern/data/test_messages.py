import pytest

from modern._data._messages import called_from, option


@pytest.mark.parametrize(
    ("given", "python", "command", "case"),
    [
        (("drop_missing", True), "`drop_missing=True`", "--drop-missing", "`drop_missing = true`"),
        (("header", False), "`header=False`", "--no-header", "`header = false`"),
        (
            ("ignore", ["a b", "c"]),
            "`ignore=['a b', 'c']`",
            "--ignore 'a b,c'",
            '`ignore = ["a b", "c"]`',
        ),
        (("skip",), "`skip`", "--skip", "`skip`"),
    ],
)
def test_an_option_is_spelt_for_its_place(given, python, command, case):
    with called_from("command"):
        assert option(*given) == command
        with called_from("case"):
            assert option(*given) == case
    assert option(*given) == python
