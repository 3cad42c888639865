"""A progress bar on stderr, shown only on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from streamseg.models.training import Progress, quietly


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """One bar that follows the current stage, and vanishes at the end."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield quietly
        return

    import rich.console
    import rich.markup
    import rich.progress

    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=None)
        current = ""

        def show(stage: str, done: int, total: int) -> None:
            nonlocal current
            if stage != current:
                current = stage
                bar.reset(task, description=rich.markup.escape(stage))
            bar.update(task, completed=done, total=total)

        yield show
