"""FullNT's window and command line. Only `show` and `plot` are public."""

from typing import TYPE_CHECKING

from solver_core import InputError, Problem, Result

if TYPE_CHECKING:
    import cvxpy
    from matplotlib.figure import Figure

__all__ = ["plot", "show"]


def show(problem: "Problem | cvxpy.Problem") -> None:
    """Open the window on a problem, ours or CVXPY's, and return when it is closed.

    Where Qt's event loop runs already, as under IPython's `%gui qt`, this returns at once.

    Parameters
    ----------
    problem : solver_core.Problem or cvxpy.Problem

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the argument is no problem, or the window cannot start: beside a running PyQt
        application, another version of Qt 6, or from a thread other than the one that started Qt.
    """
    from fullnt_gui.launch import show_problem  # Qt is imported only when it is needed

    show_problem(problem)


def plot(result: Result) -> "Figure":
    """Draw the convergence plots of the run behind a result. It needs neither Qt nor pyplot.

    Parameters
    ----------
    result : solver_core.Result
        It comes from `solve`, or from CVXPY's `problem.solver_stats.extra_stats`.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, and `savefig` writes it.

    Raises
    ------
    InputError
        If the argument is no `Result`.
    """
    from fullnt_gui.plots.figure.page import convergence_figure  # matplotlib is slow to import

    if not isinstance(result, Result):
        raise InputError(
            "plot takes the Result of solve; from CVXPY, that is problem.solver_stats.extra_stats"
        )
    return convergence_figure(result._run)
