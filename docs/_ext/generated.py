"""Directives that fill the manual from a run, so that it cannot drift from the program."""

import contextlib
import shlex
import tempfile
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.util.docutils import SphinxDirective
from typer.testing import CliRunner

import conformance
from conformance._cli import COMMANDS, app

# Every example runs here, so that none can rely on a file that an installed package lacks.
FOLDER = tempfile.TemporaryDirectory()


def transcript(command: str, status: int = 0, last: int | None = None) -> nodes.Node:
    """Run ``interdep ...`` among the example files, and show it with its output."""
    with contextlib.chdir(FOLDER.name):
        result = CliRunner().invoke(
            app, shlex.split(command)[1:], prog_name="interdep", catch_exceptions=False
        )
    if result.exit_code != status:
        raise RuntimeError(f"`{command}` ended with status {result.exit_code}:\n{result.output}")
    lines = result.output.rstrip().split("\n")
    text = "\n".join([f"$ {command}", *lines[:last], *["..."] * (len(lines[:last]) < len(lines))])
    return nodes.literal_block(text, text, language="console")


class Command(SphinxDirective):
    required_arguments = 1
    final_argument_whitespace = True
    option_spec: ClassVar[Any] = {
        "status": directives.nonnegative_int,
        "lines": directives.positive_int,
    }

    def run(self) -> list[nodes.Node]:
        return [
            transcript(self.arguments[0], self.options.get("status", 0), self.options.get("lines"))
        ]


class TraceLink(SphinxDirective):
    """Write the page that ``interdep trace ARGUMENTS`` writes, and link to it."""

    required_arguments = 1
    final_argument_whitespace = True
    outdir: ClassVar[Path]

    def run(self) -> list[nodes.Node]:
        command, page = f"interdep trace {self.arguments[0]}", f"traces/{self.env.docname}.html"
        (file := self.outdir / page).parent.mkdir(parents=True, exist_ok=True)
        transcript(f"{command} --html {shlex.quote(str(file))}")
        address = "../" * self.env.docname.count("/") + page
        link = nodes.reference(text="Step through the port", refuri=address)
        rest = (
            nodes.Text(", on the page that this writes: "),
            nodes.literal(text=f"{command} --html FILE"),
        )
        return [nodes.paragraph("", "", link, *rest)]


class EveryHelp(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        return [transcript(f"interdep {name} --help") for name in COMMANDS]


class Errata(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        lines, source = [], None
        for erratum in conformance.ERRATA.values():
            lines += [f"## {erratum.source}"] * (erratum.source != source)
            lines += [f"**{erratum.id}, {erratum.kind}: {erratum.title}.** {erratum.text}"]
            if erratum.corrections:
                lines += [table(("Value", "Printed", "Computed"), erratum.corrections)]
            source = erratum.source
        return self.parse_text_to_nodes("\n\n".join(lines), allow_section_headings=True)


class EveryValue(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        found, lines = conformance.verify(), []
        for case, (title, citation) in found.citations.items():
            rows = [
                (
                    f.claim + " (supporting)" * f.supporting,
                    f.name,
                    f.printed,
                    f.legacy,
                    f.modern,
                    " ".join([f.verdict, *f.errata]),
                )
                for f in found.findings
                if f.case == case
            ]
            lines += [
                f"## {title}",
                f"{citation}.",
                table(("Claim", "Value", "Printed", "legacy", "modern", "Verdict"), rows),
            ]
        return self.parse_text_to_nodes("\n\n".join(lines), allow_section_headings=True)


def table(heads: Any, rows: Any) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, ["---"] * len(heads), *rows))


def setup(sphinx: Any) -> None:
    transcript("interdep example --copy-to .")
    sphinx.config.doctest_global_setup = f"import os; os.chdir({FOLDER.name!r})"
    TraceLink.outdir = Path(sphinx.outdir)
    for name, directive in {
        "command": Command,
        "trace": TraceLink,
        "every-help": EveryHelp,
        "errata": Errata,
        "every-value": EveryValue,
    }.items():
        sphinx.add_directive(name, directive)
