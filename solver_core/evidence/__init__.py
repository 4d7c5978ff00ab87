"""What holds for the model as the user gave it: bounds, rays, faces and violations."""

from solver_core.evidence.bounds import Bounds
from solver_core.evidence.examiner import Chart, Examiner, LiftedChart
from solver_core.evidence.violations import UNKNOWN_ERRORS, Miss, ModelErrors

__all__ = ["UNKNOWN_ERRORS", "Bounds", "Chart", "Examiner", "LiftedChart", "Miss", "ModelErrors"]
