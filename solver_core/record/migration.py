"""Saved runs of an earlier format version, in the terms of the present one."""

from typing import Any

import numpy as np

from solver_core.algebra import Array
from solver_core.newton import StepKind
from solver_core.verdict import Source


def from_version_1(about: dict[str, Any], trace: Array) -> tuple[dict[str, Any], Array]:
    """Every step was straight, dense and in double precision. A run that goes on keeps to that."""
    plan, settings = about["plan"], about["settings"]
    kinds = trace[:, about["columns"].index("kind")]
    orders = ~np.isin(kinds, (StepKind.START, StepKind.RESTART))
    shortcuts = {"sparse": False, "single_precision": False, "as_version_1": True}
    changes = {
        "plan": plan | {"parameters": [*plan["parameters"], 1], "shortcuts": shortcuts},
        "settings": settings | {"order": 1 if settings["method"] == "adaptive" else None},
        "verdict": about["verdict"] and [*about["verdict"], Source.RUN, None],
        "interiors": {},
        "columns": [*about["columns"], "order"],
    }
    return about | changes, np.column_stack([trace, orders])
