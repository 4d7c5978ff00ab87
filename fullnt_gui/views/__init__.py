"""The tabs. Each reads the workbench, and none knows another."""

from fullnt_gui.views.compare import CompareView
from fullnt_gui.views.convergence import ConvergenceView
from fullnt_gui.views.geometry import GeometryView
from fullnt_gui.views.matrices import MatricesView
from fullnt_gui.views.model.view import ModelView
from fullnt_gui.views.proof import ProofView
from fullnt_gui.views.step.view import StepView
from fullnt_gui.views.view import View

VIEWS: dict[str, type[View]] = {
    "Geometry": GeometryView,
    "Step": StepView,
    "Convergence": ConvergenceView,
    "Model": ModelView,
    "Matrices": MatricesView,
    "Proof": ProofView,
    "Compare": CompareView,
}
