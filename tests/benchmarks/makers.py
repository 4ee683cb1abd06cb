"""What is judged in the unedited output of table makers, which is right by construction.

    python tests/benchmarks/makers.py [FOLDER] [--list]

FOLDER has an `index.tsv` with a row for each table: its `file`, its `kind`, its `data`, and any
`response`, `cluster` and `absorb`, which are given as options. Without one, the corpus is used.
A table is mostly reproduced if more than half of all the numbers that we list for it are.
"""

import csv
import random
import re
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from pathlib import Path

from corpus import corpus

from conformance import verify_document


def tables(folder):
    if not (index := folder / "index.tsv").exists():
        paths = sorted(path for path in folder.iterdir() if path.suffix != ".csv")
        return [
            {"file": x.name, "kind": "all", "data": "d.csv", "response": "score"} for x in paths
        ]
    with index.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def with_data(path, folder, row):
    options = {key: row[key] for key in ("response", "cluster") if row.get(key)}
    options |= {"absorb": row["absorb"].split(",")} if row.get("absorb") else {}
    return verify_document(path, folder / row["data"], **options)


def spoilt(path, found, scratch):
    """Write a copy in which the first digit of one estimate or error is another, if we can."""
    text = "" if path.suffix == ".docx" else path.read_text("utf-8")
    values = (f for f in found.findings if f.statistic in ("b", "se", "bracket", "other"))
    numbers = [
        f.printed.lstrip("-") for f in values if re.fullmatch(r"-?\d*\.\d*[1-9]\d*", f.printed)
    ]
    if not (numbers := [number for number in numbers if text.count(number) == 1]):
        return None
    old = random.Random(path.name).choice(numbers)
    new = re.sub("[1-9]", lambda digit: str((int(digit[0]) + 3) % 9 + 1), old, count=1)
    (copy := Path(scratch, path.name)).write_text(text.replace(old, new), "utf-8")
    return copy


def counts(folder, row, scratch):
    path = folder / row["file"]
    alone, found = verify_document(path), with_data(path, folder, row)
    agreeing = sum(f.verdict in ("reproduced", "within rounding") for f in found.findings)
    own = Counter(tables=1, accused=bool(alone.problems or found.problems))
    own["reproduced"] = 2 * agreeing > len(found.findings)
    own["contradicted"] = bool(found.contradictions)
    if copy := spoilt(path, found, scratch):
        own.update(changed=1, caught=bool(with_data(copy, folder, row).problems))
    if "--list" in sys.argv and (own["accused"] or not own["reproduced"]):
        said = [problem.text for problem in alone.problems + found.problems]
        print(path.name, *said[:1], *found.cautions, *(x.reason for x in found.passed_over[:1]))
    return own


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    named = [Path(name) for name in sys.argv[1:] if not name.startswith("--")]
    folder, totals = named[0] if named else corpus() / "makers", defaultdict(Counter)
    with tempfile.TemporaryDirectory() as scratch:
        for row in tables(folder):
            kind = (
                "clustered or absorbed" if re.search("clust|absorb", row["kind"]) else row["kind"]
            )
            totals[kind].update(counts(folder, row, scratch))
    print("| | Tables | FAILED | Contradicted | Mostly reproduced | A gross change is FAILED |")
    for kind, total in totals.items():
        cells = (total[key] for key in ("tables", "accused", "contradicted", "reproduced"))
        print(
            f"| {kind} | {' | '.join(map(str, cells))} | {total['caught']} of {total['changed']} |"
        )
