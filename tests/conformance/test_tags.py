"""The tags by which the audit and the trace find the ports' lines."""

import re

import pytest

from conformance._watch._tags import tagged, tags_in
from conformance._watch._watcher import ROOT

TAGGED = [*(ROOT / "legacy").rglob("*.py"), ROOT / "conformance" / "_claims" / "_engines.py"]


def used_in(*paths):
    texts = (path.read_text("utf-8") for path in paths)
    return {tag for text in texts for tag in re.findall(r'"(@[a-z-]+)"', text)}


def defined_in(paths):
    return {tag for path in paths for tag in tags_in(str(path))}


@pytest.mark.parametrize(
    ("method", "ports"),
    [
        ("idep", "algol/_idep.py"),
        ("idepstep", "algol/_idepstep.py"),
        ("nag", "nag/*.py"),
        ("iml", "iml/*.py"),
        ("genstat", "genstat/_theophania.py"),
    ],
)
def test_each_tag_of_a_trace_is_in_its_port(method, ports):
    used = used_in(ROOT / "conformance" / "_trace" / "methods" / f"_{method}.py")
    assert used
    assert used <= defined_in((ROOT / "legacy").glob(ports))


def test_every_tag_in_use_resolves_and_no_other_is_left_in_a_port():
    readers = [
        path
        for name in ("_audit", "_trace")
        for path in (ROOT / "conformance" / name).rglob("*.py")
    ]
    assert used_in(*readers) == defined_in(TAGGED)


def test_a_tag_covers_its_whole_statement_and_a_missing_one_is_an_error(tmp_path):
    (file := tmp_path / "port.py").write_text(
        "# @a\nx = (\n  1\n)\nif x:  # why  # @a @b\n  x = 2\n"
    )
    assert (tagged(str(file), "@a"), tagged(str(file), "@b")) == ([2, 3, 4, 5], [5])
    with pytest.raises(LookupError, match="no line tagged @c"):
        tagged(str(file), "@c")
