"""What is judged, and what is FAILED, in real tables, printouts and articles.

    python tests/benchmarks/corpus.py [--list]

The corpus lies beside INTERDEP_REFERENCE_DATA and is not shipped. Only a reader can tell whether
a problem is true, so `--list` prints each one.
"""

import csv
import hashlib
import os
import re
import sys
import warnings
from collections import Counter
from pathlib import Path

from conformance import verify_document, verify_table

NUMBER = re.compile(r"(?<![\w.,])[.,]?[0-9]")


def corpus():
    if not (reference := os.environ.get("INTERDEP_REFERENCE_DATA")):
        print("Skipped: the corpus lies beside INTERDEP_REFERENCE_DATA, which is not set.")
        sys.exit()
    return Path(reference).parent / "corpus"


def index(folder):
    with (corpus() / folder / "index.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [row | {"at": corpus() / folder / row["file"]} for row in rows]


def is_held(key):
    return int(hashlib.sha256(key.encode()).hexdigest(), 16) % 3 == 0


def groups():
    """Return the files of each group, by its name."""
    tables = index("journal-tables")
    return {
        "Least-squares tables": [row["at"] for row in tables if row["kind"] == "ols"],
        "Other tables": [row["at"] for row in tables if row["kind"] != "ols"],
        "Printouts": [row["at"] for row in index("printouts")],
        "Articles": sorted((corpus() / "articles").iterdir()),
    }


def counts(path):
    """All the numbers of a paste that is refused count as not judged."""
    try:
        found = verify_table(path) if path.suffix == ".txt" else verify_document(path)
    except ValueError:
        return Counter(files=1, numbers=len(NUMBER.findall(path.read_text("utf-8"))))
    for each in found.problems if "--list" in sys.argv else ():
        print(f"{path.name}, {each.severity}: {each.text}")
    return Counter(
        files=1,
        with_any=found.has_judged,
        numbers=len(found.findings),
        judged=sum(each.verdict != "not checkable" for each in found.findings),
        accused=bool(found.problems),
        problems=len(found.problems),
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    lines = ["| | Files | With a number judged | Numbers judged | Files FAILED | Problems |"]
    for name, paths in groups().items():
        c = sum(map(counts, paths), Counter())
        share = f"{c['judged']:,} of {c['numbers']:,}"
        cells = name, c["files"], c["with_any"], share, c["accused"], c["problems"]
        lines.append(f"| {' | '.join(map(str, cells))} |")
    print("\n".join(lines))
