"""How one run has ended, and what the judge made of that, in plain words."""

from solver_core.explain.verdict.bounds_in_words import DigitTexts, objective_text
from solver_core.explain.verdict.diagnosis import Failure, cautions, diagnose
from solver_core.explain.verdict.phrases import counted
from solver_core.explain.verdict.verdict import Verdict
from solver_core.problem import Point
from solver_core.problem.exact import exact_model_of
from solver_core.problem.model import Model
from solver_core.solving import LIKE_ZERO, Answer, Conclusion, End, Source, Status

SIDES = {"primal": "(P)", "dual": "(D)"}
_OPENINGS = {
    End.RULE_MET: "Optimal after",
    End.LIMIT: "Reached the limit of",
    End.STOPPED: "Stopped after",
}
_CLAIMS = {
    "primal": "the returned y has bᵀy = 1 and Σ yᵢAᵢ ⪯ 0",
    "dual": "the returned X ⪰ 0 has C•X = −1 and every Aᵢ•X = 0",
}
_LEVEL_CLAIMS = {
    "primal": "the returned y has bᵀy = 0 and Σ yᵢAᵢ ⪯ 0",
    "dual": "the returned X ⪰ 0 has C•X = 0 and every Aᵢ•X = 0",
}
_MEASURE = {
    "absolute": "the largest of {gap} and the residual norms",
    "relative": "the worst relative (DIMACS) error",
}
_OBJECTIONS = {
    "distance": "the objective lies outside the bounds on the optimum",
    "gap": "in the model's own units, the two sides' objectives are not yet close",
    "shift": "the violations that are left are large enough to move the objective",
}


def answer_in_words(
    answer: Answer, outcome: Conclusion, point: Point, suggested_zeta: float | None
) -> Verdict:
    """Describe an answer. The point is the one that it gives of the user's problem."""
    attempt, _, status = answer
    run, ending = attempt.run, attempt.ending
    if (side := status.infeasible_side) is not None:
        reason = f"{_CLAIMS[side]}, to within rounding"
        if point.is_level_ray:
            reason = (
                f"{_LEVEL_CLAIMS[side]}, to within rounding, and shows that a block under a "
                "logarithm can only be singular"
            )
        return Verdict(status, ending.k, point, reason, f"{SIDES[side]} is infeasible")
    interiors = outcome.interiors
    if run.workspace.problem is not point.problem:
        interiors = run.examiner.sides_with_interior()
    verdict = Verdict(status, ending.k, point, "", errors=ending.dimacs)
    if ending.reason is End.TROUBLE:
        failure = Failure(
            run.plan,
            run.trace,
            run.current,
            run.monitor.zeta_disproved_at,
            suggested_zeta,
            interiors,
        )
        return _in_trouble(verdict, answer, failure)
    verdict = _at_its_end(verdict, answer)
    if ending.reason is End.RULE_MET and not run.plan.digits:
        verdict = verdict.with_cautions(*cautions(run.trace, run.plan, interiors))
    if status.is_by_the_user or status is Status.OPTIMAL:
        return verdict
    if ending.reason is End.ROUNDING and answer.evidence.model_error <= run.plan.eps:
        return verdict
    remarks = f"By the errors of the standard form alone, {verdict.reason}.", *verdict.remarks
    return verdict._replace(heading="", reason=_objection(answer, point), remarks=remarks)


def _at_its_end(verdict: Verdict, answer: Answer) -> Verdict:
    run, ending = answer.attempt.run, answer.attempt.ending
    plan, error, effort = run.plan, ending.rule_error, counted(ending.k, "iteration")
    if ending.reason is End.FEASIBLE:
        how = (
            "strictly feasible"
            if run.has_strictly_feasible_point
            else f"feasible to within {error:.2g}"
        )
        reason = (
            "there is no objective, so any feasible point is a solution, "
            f"and iterate {ending.k:,} is {how}"
        )
        return verdict._replace(reason=reason, source=Source.FEASIBLE_POINT)
    if ending.reason is End.ROUNDING:
        reason = (
            f"after {effort} the gap is within ε, and the worst relative error, {error:.2g}, "
            "comes only from rounding, since the solution is so large"
        )
        return verdict._replace(reason=reason)
    row = run.trace.row(ending.k)
    if ending.reason is End.RULE_MET and (centering := row.k - row.main_iterations):
        main_steps = counted(row.main_iterations, "main step")
        effort += f" ({main_steps}, {counted(centering, 'centering step')})"
    relation = "within" if error <= plan.eps else "still above"
    digits = next((d for d in range(2, 17) if float(f"{error:.{d}g}") != plan.eps), 2)
    measure = _MEASURE[plan.stop].format(gap="the gap" if plan.has_logarithms else "Tr(XS)")
    reason = f"{measure} is {error:.{digits}g}, {relation} ε = {plan.eps:g}"
    return verdict._replace(heading=f"{_OPENINGS[ending.reason]} {effort}", reason=reason)


def _in_trouble(verdict: Verdict, answer: Answer, failure: Failure) -> Verdict:
    run, evidence = answer.attempt.run, answer.evidence
    plan, best = run.plan, run.trace.row(verdict.k)
    reason = f"after iteration {run.row.k:,.0f}, {run.trouble or 'the run was ended'}"
    if verdict.status is Status.OPTIMAL:
        return verdict._replace(
            reason=f"{reason}, but iterate {verdict.k:,} is optimal to within ε"
        )
    if plan.digits:
        advice = "A ζ that is given is never raised, so try the automatic one."
        if plan.may_restart:
            advice = (
                "The problem may be infeasible, have a duality gap, or approach its optimum only "
                "at still larger points. More digits do not help in any of these cases."
            )
        found = (
            f"The best iterate is number {verdict.k:,}, with a worst relative error of "
            f"{best.worst_dimacs:.2g}, where {plan.digits} digits were asked for."
        )
        return verdict._replace(reason=reason, remarks=(found, advice))
    if evidence.error > evidence.dimacs_error and evidence.rule_error <= plan.eps:
        remark = f"The standard form's errors are within ε, but {reason}."
        return verdict._replace(reason=_objection(answer, verdict.solution), remarks=(remark,))
    return verdict._replace(reason=reason, remarks=diagnose(verdict.status, failure, best))


def _objection(answer: Answer, point: Point) -> str:
    """Say, as a clause, what the model shows against an answer whose own errors are small."""
    attempt, evidence, _ = answer
    if not evidence.is_of_the_model(attempt.run.plan.eps):
        return (
            "the model as written disagrees at the answer with the cone program that CVXPY made "
            "of it, which has lost some of its data"
        )
    errors = evidence.measured_errors
    if evidence.rule_error > attempt.run.plan.eps and attempt.run.plan.digits:
        return (
            "some equations follow from the others only up to rounding, "
            "so as decimals they cannot all be met"
        )
    if evidence.is_unattained:
        return "the value is optimal, but the returned variables do not meet all the constraints"
    worst = max(errors, key=errors.__getitem__)
    if evidence.errors.miss.coordinate < 0 and (errors["miss"] > 1 or worst == "miss"):
        return "the point could not be shown to meet the model's own equations"
    if worst != "miss":
        return _OBJECTIONS[worst]
    model = Model(point.problem)
    residuals = model.read(point).residuals
    constraint = int(residuals.argmax())
    if attempt.run.workspace.problem is point.problem:
        coordinate = exact_model_of(point.problem).owner(evidence.errors.miss.coordinate)
        constraint = owner if (owner := model.coordinates.owners[coordinate]) >= 0 else constraint
    name = model.constraints.names[constraint]
    return f"the returned variables violate {name} by {residuals[constraint]:.2g}"


def digits_of(answer: Answer, digits: int) -> DigitTexts:
    """Write an optimum with the digits that were asked for, as far as they are known."""
    evidence = answer.evidence
    value, doubt = answer.attempt.ending.precise_value or (
        evidence.value,
        evidence.proved_error * evidence.scale,
    )
    return DigitTexts(objective_text(value, doubt, digits, abs(value) <= LIKE_ZERO * doubt))
