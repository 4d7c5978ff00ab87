"""The methods. Each file declares one as its `METHOD`, and `METHODS` lists them by name."""

from solver_core.methods import adaptive, centering, certified, predictor_corrector
from solver_core.methods.method import PAPERS_STEP, Formula, Method, Parameters

__all__ = ["METHODS", "PAPERS_STEP", "Formula", "Method", "Parameters"]

METHODS: dict[str, Method] = {
    module.METHOD.name: module.METHOD
    for module in (certified, adaptive, centering, predictor_corrector)
}
