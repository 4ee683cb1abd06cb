"""How long a document takes, and whether its twins in other formats get its verdicts.

    python tests/benchmarks/documents.py [TWINS]

The twins are those of the first 20 articles of the corpus's held third that have a number judged.
They need pandoc and Chromium.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import statistics
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

import pypdfium2
from corpus import corpus, is_held
from twins import twins

from conformance import verify_document

SAMPLES = Path(__file__).parents[1] / "conformance" / "tables" / "reading" / "samples"


def timed(path):
    start = time.perf_counter()
    found = verify_document(path)
    return time.perf_counter() - start, found


def values(found, keep):
    return Counter(each.printed for each in found.findings if keep(each.verdict))


def speed(articles, folder):
    """Return the verification of each article in XML."""
    verify_document(articles[0])
    runs = {path: timed(path) for path in articles if path.suffix == ".xml"}
    seconds = sorted(each for each, _ in runs.values())
    print(
        f"{len(runs)} XML articles: median {statistics.median(seconds):.2f} s, "
        f"longest {seconds[-1]:.2f} s, {sum(each > 0.3 for each in seconds)} over 0.3 s"
    )
    for path in (each for each in articles if each.suffix == ".pdf"):
        print(f"A PDF of {len(pypdfium2.PdfDocument(path))} pages: {timed(path)[0]:.1f} s")
    log = "\n".join(each.read_text("utf-8") for each in sorted(SAMPLES.glob("r/*.txt")))
    taken = []
    for repeats in (5, 50):
        (path := folder / "long.log").write_text(log * repeats, "utf-8")
        taken.append(timed(path)[0])
        print(f"A log of {path.stat().st_size / 1e6:.2f} MB: {taken[-1]:.1f} s")
    print(f"Ten times the log takes {taken[1] / taken[0]:.1f} times as long.")
    return {path: found for path, (_, found) in runs.items()}


def compare(originals, folder):
    """A number is kept if the twin has one so printed among those judged."""
    totals = {}
    for path, found in originals.items():
        for kind, twin in twins(path, folder).items():
            (judged, failed), (kept, accused) = (
                (values(x, lambda v: v != "not checkable"), values(x, lambda v: v == "FAILED"))
                for x in (found, verify_document(twin))
            )
            totals.setdefault(kind, Counter()).update(
                judged=judged.total(),
                kept=(judged & kept).total(),
                failed=failed.total(),
                found=(failed & accused).total(),
                extra=(accused - failed).total(),
            )
    for kind, c in totals.items():
        print(
            f"{kind}: {c['kept'] / c['judged']:.1%} of {c['judged']:,} judged numbers kept; "
            f"{c['found']} of {c['failed']} FAILED values found, and {c['extra']} others"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as name:
        every = speed(sorted((corpus() / "articles").iterdir()), Path(name))
        held = [each for each in every.items() if is_held(each[0].stem) and each[1].has_judged]
        compare(dict(held[: int(sys.argv[1]) if sys.argv[1:] else 20]), Path(name))
