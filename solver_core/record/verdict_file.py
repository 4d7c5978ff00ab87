"""A verdict in a saved run. A point that is no iterate of the run is stored whole."""

from collections.abc import Mapping
from typing import Any

from solver_core.newton import Point
from solver_core.problem import Problem
from solver_core.verdict import Solution, Source, Status, Verdict


def verdict_to_json(verdict: Verdict) -> list[Any]:
    return [verdict.status, verdict.message, verdict.k, verdict.source, verdict.errors]


def verdict_from_json(
    stored: list[Any], problem: Problem, points: Mapping[int, Point], last: Solution
) -> Verdict:
    """`last` is the last point in the file, where one that is no iterate is kept."""
    name, message, k, source, errors = stored
    status, source = Status(name), Source(source)
    if source is Source.RUN and not status.is_infeasible:
        solution = Solution.at(problem, points[k])
    else:
        solution = last._replace(is_ray=status.is_infeasible)
    return Verdict(status, str(message), k, solution, source, errors and tuple(map(float, errors)))
