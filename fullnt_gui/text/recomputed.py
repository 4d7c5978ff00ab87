"""The warning about iterates that a replay did not bring out as the run had them."""

from collections.abc import Mapping

from fullnt_gui.text.notation import number
from solver_core.record import Deviation, FailedStep

_QUANTITIES = {
    "mu": "μ",
    "gap": "Tr(XS)",
    "trace_X": "Tr(X)",
    "trace_S": "Tr(S)",
    "delta": "δ",
    "y_norm": "‖y‖",
    "primal_objective": "C•X",
    "dual_objective": "bᵀy",
}
_FEWEST_DIGITS, _MOST_DIGITS = 3, 17


def recomputed_warning(deviations: Mapping[int, Deviation], k: int | None = None) -> str:
    """Describe iteration k if it deviates, and sum up the others. Return "" if none deviates.

    A picture of the step to k is made from the iterate before it, so that one may take k's place.
    """
    own = None if k is None else deviations.get(k) or deviations.get(k - 1)
    others = [deviation for deviation in deviations.values() if deviation is not own]
    sentences = _about_one(own) if own else []
    if len(others) == 1:
        sentences += _about_one(others[0])
    elif others:
        worst = max(others, key=lambda deviation: deviation.share)
        which = "other iterations" if own else "iterations"
        sentences.append(
            f"{len(others):,} {which} were recomputed and differ from the trace. "
            f"Of those, iteration {worst.k:,} differs most: {_difference(worst)}."
        )
    return " ".join(sentences)


def _about_one(deviation: Deviation) -> list[str]:
    name = f"Iteration {deviation.k:,}"
    if deviation.is_stored:
        return [
            f"{name} is stored exactly, but this computer's rounding puts it outside the cone.",
            f"Its scaling was recomputed at a point just inside, and {_difference(deviation)}.",
        ]
    sentence = f"{name} was recomputed and differs from the trace: {_difference(deviation)}."
    return [sentence, _about_step(deviation.failed)] if deviation.failed else [sentence]


def _about_step(failed: FailedStep) -> str:
    remedy = "It was left out" if failed.is_skipped else "The method chose another in its place"
    return f"The recorded step to iteration {failed.k:,} failed, since {failed.cause}. {remedy}."


def _difference(deviation: Deviation) -> str:
    """Give both values, with enough digits to tell them apart."""
    found, recorded = deviation.found, deviation.recorded
    counts = range(_FEWEST_DIGITS, _MOST_DIGITS + 1)
    telling = (count for count in counts if number(found, count) != number(recorded, count))
    digits = next(telling, _FEWEST_DIGITS)
    name = _QUANTITIES[deviation.column]
    values = f"{name} is {number(found, digits)} instead of {number(recorded, digits)}"
    if recorded == 0:
        return values
    return f"{values}, a relative difference of {number(abs(found / recorded - 1), 2)}"
