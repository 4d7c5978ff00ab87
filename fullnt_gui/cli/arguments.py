"""The commands and their flags."""

from argparse import (
    REMAINDER,
    ArgumentParser,
    ArgumentTypeError,
    Namespace,
    RawDescriptionHelpFormatter,
)
from pathlib import Path

from fullnt_gui.cli.outputs import DEFAULT_VIEW, NAMED_VIEWS
from fullnt_gui.study.figures import STUDY_VIEWS
from fullnt_gui.text.typed_numbers import parse_number
from fullnt_gui.version import VERSION
from solver_core.errors import InputError
from solver_core.formats.generators import FAMILIES, GRAPH_PROBLEMS
from solver_core.ipm.methods import METHODS, VARIABLES
from solver_core.ipm.planning import DEFAULT_EPS, Settings

_USAGE = """fullnt [FILE]                            open the window, on a problem or a saved run
       fullnt solve FILE [settings] [outputs]   solve without a window
       fullnt generate FAMILY -o FILE           write a generated problem
       fullnt export RUN [outputs]              write files from a saved run
       fullnt study FILE.toml [outputs]         run several methods on several problems
       fullnt debug SCRIPT [ARGS ...]           run a script with FullNT as its CVXPY solver"""
_VARIANTS = """--kernel, --direction, --proximity and --theta are for certified and centering, as in
  --method certified --direction "2*(1 - v)" --theta "1/(4*n)\""""
_STUDY_FILE = """a study's file, whose paths are relative to it:
  problems = ["truss1.dat-s", { family = "random", sizes = [4, 8, 16], seeds = [1, 2, 3] }]
  [methods.bolder]
  method = "certified"
  theta = "1/(4*n)"

Exit code: 0 if every run was made, 1 after Ctrl+C or a run's error, 2 for bad input."""
_EXIT_CODES = "Exit code: 0 for optimal or proven infeasible, 1 for the rest, 2 for bad input."


def parse(argv: list[str]) -> Namespace:
    parsers = {
        "solve": _solve,
        "generate": _generate,
        "export": _export,
        "study": _study,
        "debug": _debug,
    }
    if argv and argv[0] in parsers:
        rest = argv[1:] if argv[0] == "debug" else _with_formulas_joined(argv[1:])
        return parsers[argv[0]]().parse_args(rest, Namespace(command=argv[0]))
    if len(argv) > 1 and argv[0].isalpha() and not Path(argv[0]).exists():
        _window().error(f"there is no command {argv[0]!r}: choose from {', '.join(parsers)}")
    return _window().parse_args(argv, Namespace(command="window"))


def _with_formulas_joined(words: list[str]) -> list[str]:
    """Join a formula such as -log(v) to its flag, since argparse would take it for another flag."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in map("--{}".format, VARIABLES) and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _parser(prog: str, description: str, epilog: str | None = None) -> ArgumentParser:
    # An abbreviation that works today would break when a flag is added.
    formatter = RawDescriptionHelpFormatter
    return ArgumentParser(
        prog, None, description, epilog, formatter_class=formatter, allow_abbrev=False
    )


def _number(text: str) -> float:
    try:
        return parse_number(text, "it")
    except InputError as error:
        raise ArgumentTypeError(str(error)) from error


def _table(title: str, rows: dict[str, str]) -> str:
    return "\n".join([title, *(f"  {name:21}{text}" for name, text in rows.items())])


def _window() -> ArgumentParser:
    parser = _parser(
        "fullnt", "Watch a semidefinite program being solved.", "Each command has its own --help."
    )
    parser.usage = _USAGE
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a problem or a saved run"
    )
    parser.add_argument("--version", action="version", version=f"FullNT {VERSION}")
    return parser


def _solve() -> ArgumentParser:
    methods = _table("methods:", {name: method.summary for name, method in METHODS.items()})
    description = "Solve a problem. Ctrl+C stops, and still writes the outputs."
    parser = _parser("fullnt solve", description, f"{methods}\n\n{_VARIANTS}\n\n{_EXIT_CODES}")
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="SDPA, SeDuMi or SDPT3 .mat, CBF, .npz or a graph"
    )
    add = parser.add_argument_group("settings").add_argument
    add("--method", choices=METHODS, default=Settings.method, help="default: %(default)s")
    add("--kernel", metavar="F", help="ψ, for R = −ψ′(V): quadratic, log, or a formula in t")
    add("--direction", metavar="F", help="R itself, as a formula in v, theta and n")
    add("--proximity", metavar="F", help="a formula in v, whose norm τ bounds; default: 1 - v")
    add(
        "--theta", metavar="F", help="the fraction by which a step shrinks μ; may be a formula in n"
    )
    add(
        "--order",
        type=int,
        metavar="N",
        help="the order of adaptive's curved step; 1 is straight; default: by the problem's sizes",
    )
    add("--tau", metavar="F", help="the limit on the proximity; may be a formula in n")
    add("--zeta", type=_number, help="start at X = S = ζI; default: from the data")
    add(
        "--eps",
        type=_number,
        help="the accuracy ε; default: 1e-6 with --stop absolute, 1e-7 with --stop relative",
    )
    add(
        "--stop",
        choices=DEFAULT_EPS,
        help="what ε bounds: Tr(XS) and the residuals (absolute), or the worst DIMACS error "
        "(relative)",
    )
    add("--max-iter", type=int, metavar="N", help="the largest number of iterations")
    add(
        "--digits",
        type=int,
        metavar="N",
        help="solve to N digits in extended precision; for adaptive",
    )
    add("--graph", choices=GRAPH_PROBLEMS, help="the problem to build from a graph file")
    _add_outputs(parser)
    return parser


def _generate() -> ArgumentParser:
    families = _table("families:", {name: family.summary for name, family in FAMILIES.items()})
    parser = _parser("fullnt generate", "Write a generated problem.", families)
    parser.add_argument("family", choices=FAMILIES, metavar="FAMILY")
    parser.add_argument("--size", type=int, metavar="N", help="default: the family's usual size")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="default: 0")
    parser.add_argument(
        "-o", dest="output", type=Path, required=True, metavar="FILE", help=".dat-s, .mat or .npz"
    )
    return parser


def _export() -> ArgumentParser:
    parser = _parser("fullnt export", "Write files from a saved run.")
    parser.add_argument("file", type=Path, metavar="RUN", help="a .fullnt file")
    parser.add_argument(
        "--run",
        type=int,
        metavar="N",
        help="which of several runs, by its number in the window's list; default: the one that "
        "was selected",
    )
    parser.add_argument(
        "--iteration", type=int, metavar="K", help="the iterate for --solution and --figure"
    )
    _add_outputs(parser)
    return parser


def _debug() -> ArgumentParser:
    parser = _parser(
        "fullnt debug",
        "Run a Python script as it is, with FullNT in the place of its CVXPY solver.\n"
        "The window opens on the first solve that has an error or a warning.",
        "The exit code is the script's own.",
    )
    parser.add_argument("--no-window", action="store_true", help="print the report instead")
    parser.add_argument("script", type=Path, metavar="SCRIPT")
    rest = parser.add_argument("arguments", nargs=REMAINDER, metavar="ARGS", help="for the script")
    rest.required = False
    return parser


def _study() -> ArgumentParser:
    description = "Run every method on every problem. Ctrl+C stops, and still writes the outputs."
    parser = _parser("fullnt study", description, _STUDY_FILE)
    add = parser.add_argument
    add("file", type=Path, metavar="FILE.toml", help="the problems and the methods")
    tables = "a row for each run; may be repeated"
    add("--table", type=Path, action="append", default=[], metavar="F.csv|.md|.tex", help=tables)
    add("--figure", type=Path, metavar="F.png|.svg|.pdf", help="the view's plots")
    add(
        "--view",
        choices=STUDY_VIEWS,
        help="growth: iterations against n (default); profile: performance profiles",
    )
    return parser


def _add_outputs(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("outputs").add_argument
    add("--trace", type=Path, metavar="F.csv", help="the numbers of every iterate")
    add("--solution", type=Path, metavar="F.npz|.mat|.sol|.csv", help="X, y, S, or the certificate")
    add("--figure", type=Path, metavar="F.png|.svg|.pdf", help="the view's plots")
    add("--animation", type=Path, metavar="F.gif|.html|.mp4", help="the view over the whole run")
    add(
        "--view",
        choices=NAMED_VIEWS,
        metavar="NAME",
        help=f"what --figure and --animation draw: {', '.join(NAMED_VIEWS)}; default: "
        f"{DEFAULT_VIEW}",
    )
    add("--save", type=Path, metavar="F.fullnt", help="the run, to reopen in the window")
    add("--json", action="store_true", help="print the result as one JSON object")
