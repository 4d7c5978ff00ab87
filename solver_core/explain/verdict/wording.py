"""The verdict on a problem, made from the facts of its outcome."""

from solver_core.explain.verdict.bounds_in_words import with_bound_texts
from solver_core.explain.verdict.endings import SIDES, answer_in_words, digits_of
from solver_core.explain.verdict.phrases import sentence
from solver_core.explain.verdict.verdict import Verdict
from solver_core.explain.verdict.warnings import passed_tau
from solver_core.problem import Point, Side
from solver_core.solving import NEAR_OPTIMAL, Conclusion, End, Exclusion, Source, Status

_OUTSIDE = 1e-6  # of the cone, as a DIMACS error


def verdict_of(outcome: Conclusion, suggested_zeta: float | None) -> Verdict:
    own, answer = outcome.own, outcome.answer
    main = own.attempt.run
    verdict = answer_in_words(answer, outcome, outcome.solution, suggested_zeta)
    if answer.attempt is not own.attempt:
        of_the_method = answer_in_words(own, outcome, own.attempt.ending.point, suggested_zeta)
        verdict = _from_another_run(verdict, of_the_method, outcome)
    if outcome.reduced is not None and verdict.source is not Source.REDUCED:
        verdict = _beside_the_reduced_problem(verdict, outcome)
    if verdict.solution.is_ray:
        verdict = _with_consequence(verdict, outcome)
    else:
        verdict = verdict._replace(bounds=outcome.bounds, is_confirmed=outcome.is_confirmed)
    if outcome.exclusion and verdict.status in (Status.STALLED, Status.ITERATION_LIMIT):
        verdict = verdict.with_remark(_excluded(outcome.exclusion))
    if main.plan.digits and not verdict.solution.is_ray:
        is_optimal = verdict.status is Status.OPTIMAL
        objective = digits_of(answer, main.plan.digits).objective if is_optimal else None
        verdict = verdict._replace(digits=with_bound_texts(objective, outcome.bounds))
    elif verdict.is_iterate:
        verdict = verdict._replace(errors=None)  # the row of the trace has them
    if (beyond := main.monitor.first_beyond_tau) is not None:
        verdict = verdict.with_remark(passed_tau(main.plan, beyond))
    return verdict._replace(interiors=outcome.interiors)


def _from_another_run(found: Verdict, own: Verdict, outcome: Conclusion) -> Verdict:
    attempt, main = outcome.answer.attempt, outcome.own.attempt.run
    if attempt.source is Source.REDUCED:
        return _from_the_reduced_problem(found, own, outcome)
    plan = attempt.run.plan
    finder = f"a diagnostic run of the {plan.method_name} method from ζ = {plan.zeta:.3g}"
    if attempt.source is Source.MOVED_ORIGIN:
        finder = "a diagnostic run about a new origin, which was the best point so far,"
    if attempt.run is main:  # a ray was found in the method's own iterates, after it had ended
        return found
    if found.solution.is_ray:
        found = found._replace(k=len(main.trace) - 1)
        if own.solution.is_ray:
            return found
        return found.with_remark(
            f"The {main.plan.method_name} run got no answer, and {finder} found this certificate."
        )
    reason = (
        f"{finder} found the point that is returned, with a worst relative error of "
        f"{found.dimacs_errors().worst:.2g}"
    )
    remarks = [f"The {main.plan.method_name} run did not reach that accuracy: {own.explanation}"]
    if found.status is not Status.OPTIMAL and attempt.ending.reason is End.RULE_MET:
        remarks.insert(0, f"That run fell short too: {found.reason}.")
    return found._replace(
        k=own.k, heading="", reason=reason, remarks=tuple(remarks), source=attempt.source
    )


def _lacking_interior(outcome: Conclusion) -> str:
    """Call the user's own side the problem, and the other side its dual."""
    assert outcome.reduction is not None
    sides: list[Side] = outcome.reduction.sides
    if len(sides) > 1:
        return "neither the problem nor its dual has an interior point"
    is_own = sides[0] == outcome.solution.problem.origin.side
    name = "the problem" if is_own else "the problem's dual"
    return f"{name} has no interior point"


def _from_the_reduced_problem(found: Verdict, own: Verdict, outcome: Conclusion) -> Verdict:
    reduced, lifted = outcome.answer.attempt.run.workspace.problem, found.solution
    ending = "ended with another certificate" if own.solution.is_ray else "got no answer"
    if not own.solution.is_ray and outcome.own.evidence.dimacs_error <= NEAR_OPTIMAL:
        ending = f"ended at the objective {own.solution.objective():.8g}"
    remarks = [
        *found.remarks,
        sentence(f"{_lacking_interior(outcome)}, and the run on the data as given {ending}"),
        f"So this answer is the reduced problem's (n = {reduced.n:,}, m = {reduced.m:,}).",
        *(
            ["The certificate need not hold for the data as given."]
            if lifted.is_ray
            else _mapped_back(lifted)
        ),
    ]
    return found._replace(
        reason=f"for the reduced problem, {found.reason}",
        heading=found.heading if lifted.is_ray else "",
        k=own.k,
        remarks=tuple(remarks),
        source=Source.REDUCED,
    )


def _mapped_back(lifted: Point) -> list[str]:
    remarks = [
        "The variables are mapped back; the multipliers and errors are the reduced problem's."
    ]
    errors = lifted.dimacs_errors()
    outside = {"primal": errors.primal_cone > _OUTSIDE, "dual": errors.dual_cone > _OUTSIDE}
    if outside.pop(lifted.problem.origin.side):
        remarks.append(
            "The optimum seems not to be attained: the variables meet only the reduced "
            "problem's constraints, and would have to grow without bound to meet the rest."
        )
    if any(outside.values()):
        remarks.append("The multipliers lie outside the cone of the problem as given.")
    return remarks


def _beside_the_reduced_problem(verdict: Verdict, outcome: Conclusion) -> Verdict:
    """Add what the reduced problem showed to an answer that is not its own."""
    assert outcome.reduced is not None
    if verdict.solution.is_ray or outcome.reduction is None:
        return verdict
    lacking, (_, evidence, status) = _lacking_interior(outcome), outcome.reduced
    value = f"{float(evidence.value):.8g}"
    if not status.has_objective:
        return verdict.with_remark(sentence(f"{lacking}, and the reduced problem was not solved"))
    if verdict.status is not Status.OPTIMAL:
        return verdict.with_remark(
            sentence(f"{lacking}; the reduced problem has the value {value}")
        )
    return verdict.with_remark(
        sentence(f"{lacking}, but the reduced problem agrees, with the objective {value}")
    )


def _with_consequence(verdict: Verdict, outcome: Conclusion) -> Verdict:
    """Add what a certificate means for the user's own problem."""
    origin = verdict.solution.problem.origin
    if verdict.infeasible_side == origin.side:
        heading, meaning = "Infeasible", "has no feasible point"
        if verdict.solution.is_level_ray:
            meaning += " at which every logarithm has a value"
        if outcome.is_dual_infeasible_too:
            verdict = verdict.with_remark("Its dual is infeasible too.")
    elif outcome.is_feasible:
        verdict, heading = verdict._replace(is_unbounded=True), "Unbounded"
        meaning = "is unbounded, since it has an improving ray and it also has a feasible point"
    else:
        heading = "Unbounded or infeasible"
        meaning = "is unbounded or infeasible; it is not known whether it has a feasible point"
    consequence = f"the problem as given ({origin.description}) {meaning}"
    if origin.map.keeps_rows:
        return verdict._replace(remarks=(f"So {consequence}.", *verdict.remarks))
    # The user wrote neither (P) nor (D), so their own problem comes first.
    proof = f"In the standard form, {verdict.heading}: {verdict.reason}."
    return verdict._replace(heading=heading, reason=consequence, remarks=(proof, *verdict.remarks))


def _excluded(exclusion: Exclusion) -> str:
    side, size = exclusion
    measure = "Tr X" if side == "primal" else "‖y‖"
    return (
        f"{SIDES[side]} has no feasible point with {measure} below about {size:.0e}. It may be "
        "infeasible, or have only larger ones."
    )
