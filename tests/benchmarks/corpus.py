"""What is judged, and what is FAILED, in real tables, printouts and articles.

    python tests/benchmarks/corpus.py [--held] [--list]

The corpus lies beside INTERDEP_REFERENCE_DATA and is not shipped. A third of it, chosen by a hash
of the article or the source file, is `--held` apart. Only a reader can tell whether a problem is
true, so `--list` prints each one.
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
    """Return, by the name of each group, its files with the keys that split it."""
    tables = [(x["kind"], x["at"], Path(x["article"]).stem) for x in index("journal-tables")]
    printouts = {x["at"]: f"{x['repository']}/{x['path'] or x['file']}" for x in index("printouts")}
    return {
        "Least-squares tables": {path: key for kind, path, key in tables if kind == "ols"},
        "Other tables": {path: key for kind, path, key in tables if kind != "ols"},
        "Printouts": printouts,
        "Articles": {path: path.stem for path in sorted((corpus() / "articles").iterdir())},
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
    for name, keys in groups().items():
        paths = [path for path, key in keys.items() if "--held" not in sys.argv or is_held(key)]
        c = sum(map(counts, paths), Counter())
        share = f"{c['judged']:,} of {c['numbers']:,}"
        cells = name, c["files"], c["with_any"], share, c["accused"], c["problems"]
        lines.append(f"| {' | '.join(map(str, cells))} |")
    print("\n".join(lines))
