"""The demo command."""

from dataclasses import dataclass
from pathlib import Path

import typer

from smtmine.cli.command import Command
from smtmine.cli.mining import log_summary
from smtmine.runtime.progress import log
from smtmine.settings.shared import JobSettings, OutFolder

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Demo(Command, JobSettings):
    """Mine a small bundled sample of Spanish and English news, and show a few pairs.

    Example: smtmine demo -o demo
    """

    out: OutFolder = Path("demo")

    def run(self) -> None:
        log.info("mining the bundled sample")
        from smtmine.commands import demo

        result = self.call(demo.demo)
        for pair in result.examples:
            print(
                f"{pair.kind} {pair.confidence:.2f}  {pair.src_text}\n{'':15}{pair.tgt_text}",
                flush=True,
            )
        log_summary(result.summary)
