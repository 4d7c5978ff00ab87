"""The kinds of finding, in the order in which those of one severity are shown."""

from collections.abc import Callable, Iterator

from solver_core.explain.findings.conflict import Conflict
from solver_core.explain.findings.dependent import Dependent
from solver_core.explain.findings.finding import Finding
from solver_core.explain.findings.negligible import Negligible
from solver_core.explain.findings.no_interior import NoInterior
from solver_core.explain.findings.scaling import BadScaling
from solver_core.explain.findings.search import RunFacts, Search, Severity
from solver_core.explain.findings.unbounded import Unbounded
from solver_core.ipm.newton import numerics

FINDING_TYPES: tuple[type[Finding], ...] = (
    Conflict,
    Unbounded,
    NoInterior,
    Dependent,
    Negligible,
    BadScaling,
)


def search_findings(
    facts: RunFacts, is_cancelled: Callable[[], bool] = lambda: False
) -> Iterator[list[Finding]]:
    """Yield all that is found so far after each kind of finding, the cheap kinds first.

    Once the budget is spent, or the search is cancelled, each kind reports what it has.
    """
    search = Search(facts, is_cancelled)
    found: dict[type[Finding], list[Finding]] = {}
    for kind in sorted(FINDING_TYPES, key=lambda kind: not kind.is_cheap):
        with numerics(facts.problem):
            found[kind] = list(kind.find(search))
        so_far = (finding for each in FINDING_TYPES for finding in found.get(each, []))
        yield sorted(so_far, key=lambda finding: list(Severity).index(finding.severity))
