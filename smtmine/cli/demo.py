"""The demo command."""

from pathlib import Path

import typer

from smtmine.cli.mining import log_summary
from smtmine.cli.options import Jobs, OutFolder, Quiet
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command()
def demo(out: OutFolder = Path("demo"), jobs: Jobs = None, quiet: Quiet = False) -> None:
    """Mine a small bundled sample of Spanish and English news, and show a few pairs.

    Example: smtmine demo -o demo
    """
    log.info("mining the bundled sample")
    from smtmine.commands import demo

    result = demo.demo(out, jobs=jobs)
    for pair in result.examples:
        print(
            f"{pair.kind} {pair.confidence:.2f}  {pair.src_text}\n{'':15}{pair.tgt_text}",
            flush=True,
        )
    log_summary(result.summary)
