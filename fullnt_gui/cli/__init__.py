"""The `fullnt` command."""

import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout

from fullnt_gui.cli import commands
from fullnt_gui.cli.arguments import parse
from fullnt_gui.cli.streams import SafeStream
from solver_core import InputError


def main(argv: Sequence[str] | None = None) -> int:
    output = SafeStream(sys.stdout)
    with redirect_stdout(output), redirect_stderr(SafeStream(sys.stderr)):
        try:
            code = _run(sys.argv[1:] if argv is None else list(argv))
        except SystemExit:  # after --help, --version or a wrong flag
            if _is_delivered(output):
                raise
            return commands.BAD_INPUT
        return code if _is_delivered(output) else commands.BAD_INPUT


def _run(argv: list[str]) -> int:
    arguments = parse(argv)
    try:
        return commands.COMMANDS[arguments.command](arguments)
    except InputError as error:
        print(f"fullnt: {error}", file=sys.stderr)
    except MemoryError:
        print("fullnt: there is not enough free memory for this problem", file=sys.stderr)
    except KeyboardInterrupt:
        print("fullnt: interrupted", file=sys.stderr)
        return commands.INCONCLUSIVE
    return commands.BAD_INPUT


def _is_delivered(output: SafeStream) -> bool:
    output.flush()
    if output.fault and not isinstance(output.fault, BrokenPipeError):  # `| head` needs no word
        print(f"fullnt: cannot write the output: {output.fault.strerror}", file=sys.stderr)
    return output.fault is None
