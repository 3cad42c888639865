"""`streamseg completion`: the script that makes a shell complete commands and options."""

from pathlib import Path

import click
from click.shell_completion import get_completion_class

from streamseg.cli.state_options import store_option


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@store_option
@click.pass_context
def completion(context: click.Context, shell: str, store: Path | None) -> None:
    """Print the completion script for a shell.

    \b
    Examples:
      streamseg completion bash >> ~/.bashrc
      streamseg completion fish > ~/.config/fish/completions/streamseg.fish
    """
    script = get_completion_class(shell)
    assert script is not None
    print(script(context.find_root().command, {}, "streamseg", "_STREAMSEG_COMPLETE").source())
