"""The `fullnt` command. The function of each subcommand returns the exit code."""

import importlib.util
import sys
import time
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import fields

from fullnt_gui.cli.arguments import parse
from fullnt_gui.cli.outputs import Request, checked_outputs, checked_view, write_outputs
from fullnt_gui.cli.progress import findings_in_terminal, finish_in_terminal
from fullnt_gui.cli.report import print_json, print_text, say
from fullnt_gui.cli.streams import SafeStream, unwrapped
from fullnt_gui.cli.study import run_study
from solver_core import InputError, Result, load
from solver_core.api import result_of
from solver_core.formats.generators import generate
from solver_core.formats.writers import write_problem
from solver_core.ipm.planning import Settings
from solver_core.record import DEFAULT_BUDGET, Run, load_run

SUCCESS, INCONCLUSIVE, BAD_INPUT = 0, 1, 2
_FIGURE_BUDGET = 2**25  # a figure needs the spectra, but hardly a checkpoint


def main(argv: Sequence[str] | None = None) -> int:
    output = SafeStream(sys.stdout)
    with redirect_stdout(output), redirect_stderr(SafeStream(sys.stderr)):
        try:
            code = _run(sys.argv[1:] if argv is None else list(argv))
        except SystemExit:  # argparse exits after --help, --version or a wrong flag
            if _is_delivered(output):
                raise
            return BAD_INPUT
        return code if _is_delivered(output) else BAD_INPUT


def _run(argv: list[str]) -> int:
    arguments = parse(argv)
    try:
        return _COMMANDS[arguments.command](arguments)
    except InputError as error:
        say(f"fullnt: {error}", file=sys.stderr)
    except MemoryError:
        print("fullnt: there is not enough free memory for this problem", file=sys.stderr)
    except KeyboardInterrupt:
        print("fullnt: interrupted", file=sys.stderr)
        return INCONCLUSIVE
    return BAD_INPUT


def _is_delivered(output: SafeStream) -> bool:
    output.flush()
    if output.fault and not isinstance(output.fault, BrokenPipeError):  # `| head` is no error
        print(f"fullnt: cannot write the output: {output.fault.strerror}", file=sys.stderr)
    return output.fault is None


def _window(arguments: Namespace) -> int:
    from fullnt_gui.launch import run_command  # Qt is imported only when it is needed

    return run_command(arguments.file)


def _solve(arguments: Namespace) -> int:
    settings = Settings(
        **{field.name: getattr(arguments, field.name) for field in fields(Settings)}
    )
    outputs = checked_outputs(arguments)
    is_replayed = arguments.save or arguments.animation
    budget = DEFAULT_BUDGET if is_replayed else _FIGURE_BUDGET if arguments.figure else 0
    began = time.perf_counter()
    run = Run(load(arguments.file, graph=arguments.graph), settings, budget)
    view = checked_view(arguments, run.problem)
    finish_in_terminal(run)
    result = result_of(run, time.perf_counter() - began)
    is_written = write_outputs(outputs, Request(run, view))
    _report(arguments, run, result)
    if not is_written:
        return BAD_INPUT
    return SUCCESS if result.status.is_conclusive else INCONCLUSIVE


def _generate(arguments: Namespace) -> int:
    problem, optimum = generate(arguments.family, arguments.seed, size=arguments.size)
    write_problem(arguments.output, problem)
    say(f"Wrote {arguments.output}: {problem.name}, n = {problem.n:,}, m = {problem.m:,}.")
    if optimum is not None:
        print(f"At its optimum, C•X = bᵀy = {optimum:.12g}.")
    return SUCCESS


def _export(arguments: Namespace) -> int:
    outputs = checked_outputs(arguments)
    run = load_run(arguments.file, arguments.run)
    if arguments.iteration is not None:
        run.check_recorded(arguments.iteration)
    run.stop()
    request = Request(run, checked_view(arguments, run.problem), arguments.iteration)
    is_written = write_outputs(outputs, request)
    _report(arguments, run, result_of(run, run.trace.row(-1).seconds))
    return SUCCESS if is_written else BAD_INPUT


def _debug(arguments: Namespace) -> int:
    if not arguments.script.is_file():
        raise InputError(f"{arguments.script}: there is no such file")
    if importlib.util.find_spec("cvxpy") is None:
        raise InputError('debug needs CVXPY in this environment: pip install "cvxpy>=1.9"')
    from fullnt_gui.cli.debug import debug  # CVXPY is slow to import

    log = sys.stderr
    with redirect_stdout(unwrapped(sys.stdout)), redirect_stderr(unwrapped(log)):
        return debug(arguments.script, arguments.arguments, not arguments.no_window, log)


def _study(arguments: Namespace) -> int:
    return SUCCESS if run_study(arguments) else INCONCLUSIVE


def _report(arguments: Namespace, run: Run, result: Result) -> None:
    findings = findings_in_terminal(result)
    if arguments.json:
        print_json(result, findings)
    else:
        print_text(result, findings, run.problem)


_COMMANDS = {
    "window": _window,
    "solve": _solve,
    "generate": _generate,
    "export": _export,
    "study": _study,
    "debug": _debug,
}
