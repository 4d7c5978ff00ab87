"""The description of a saved run, carried from each earlier format version to the next."""

from fractions import Fraction
from typing import Any

import numpy as np

from solver_core.explain.verdict import LESS_ACCURATE
from solver_core.ipm.newton import StepKind
from solver_core.linalg import Array
from solver_core.problem import Origin
from solver_core.solving import Source

About = dict[str, Any]


def migrated(version: int, about: About, trace: Array, origin: Origin) -> tuple[About, Array]:
    if version < 2:
        about, trace = _from_version_1(about, trace)
    if version < 3:
        about, trace = _from_version_2(about, trace)
    if version < 4 and about["verdict"]:
        about = _from_version_3(about, origin)
    return about, trace


def _from_version_3(about: About, origin: Origin) -> About:
    """The bounds were doubles on C•X and bᵀy, and each showed an interior point."""
    verdict = about["verdict"]
    stored = verdict["bounds"]
    proved = dict(zip(("dual", "primal"), stored or (None, None), strict=True))
    interiors = [side for side, bound in proved.items() if bound is not None]
    if stored is None:
        return about | {"verdict": verdict | {"interiors": interiors}}
    sign, constant = Fraction(origin.sign), Fraction(repr(origin.constant))
    bounds = [
        None
        if bound is None
        else list(map(hex, (sign * Fraction(bound) + constant).as_integer_ratio()))
        for bound in (stored if sign > 0 else stored[::-1])
    ]
    return about | {
        "verdict": verdict | {"interiors": interiors, "bounds": bounds},
        "has_doubtful_bounds": bool(origin.negligible) or not origin.map.keeps_rows,
    }


def _from_version_1(about: About, trace: Array) -> tuple[About, Array]:
    """Every step was straight and in double precision. A run that goes on keeps to that."""
    plan, settings = about["plan"], about["settings"]
    kinds = trace[:, about["columns"].index("kind")]
    orders = ~np.isin(kinds, (StepKind.START, StepKind.RESTART))
    shortcuts = {"single_precision": False}
    changes = {
        "plan": plan | {"parameters": [*plan["parameters"], 1], "shortcuts": shortcuts},
        "settings": settings | {"order": 1 if settings["method"] == "adaptive" else None},
        "verdict": about["verdict"] and [*about["verdict"], Source.RUN, None],
        "columns": [*about["columns"], "order"],
    }
    return about | changes, np.column_stack([trace, orders])


def _from_version_2(about: About, trace: Array) -> tuple[About, Array]:
    """No denominators were stored, and τ always bounded δ."""
    plan = about["plan"]
    parameters = dict(zip(("kernel", "theta", "tau", "order"), plan["parameters"], strict=True))
    if about["settings"]["method"] == "centering":  # it stored a kernel that it did not use
        parameters["kernel"] = "log"
    changes = {
        "columns": [*about["columns"], "proximity"],
        "denominators": [],
        "plan": plan | {"parameters": parameters},
        "verdict": about["verdict"] and _verdict_fields(*about["verdict"]),
    }
    return about | changes, np.column_stack([trace, trace[:, about["columns"].index("delta")]])


def _verdict_fields(status: str, message: str, k: int, source: str, errors: Any) -> About:
    """Versions 1 and 2 stored only the message. These fields join up to the same text."""
    heading, _, explanation = str(message).partition(": ")
    reason, _, rest = f"{explanation} ".partition(". ")
    remarks, caution, after = rest.partition(LESS_ACCURATE)
    return {
        "status": status,
        "k": k,
        "heading": heading,
        "reason": reason,
        "remarks": list(filter(None, [remarks.strip()])),
        "cautions": list(filter(None, [caution, after.strip()])),
        "source": source,
        "errors": errors,
        "bounds": None,
        "is_unbounded": False,
        "is_confirmed": False,
        "digits": None,
    }
