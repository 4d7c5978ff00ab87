"""The model as its author wrote it, where that was compiled to the cone program by other code.

Such a step can lose data. CVXPY's form of `quad_form`, for one, drops small eigenvalues.
"""

from typing import Any, NamedTuple

from numpy.typing import NDArray


class Disagreement(NamedTuple):
    """How the written model differs from the cone program at one point."""

    objective: float = 0.0  # its own objective less the program's
    violations: tuple[tuple[int, float], ...] = ()  # of constraints, each with its number
    share: float = 0.0  # the largest of all those, relative to its size


class AsWritten:
    """A saved or a changed problem lacks the written model, and knows only of a loss."""

    def __init__(self, known_loss: float = 0.0) -> None:
        self.known_loss = known_loss  # the share of a disagreement at a solution

    def remembered(self) -> "AsWritten | None":
        return AsWritten(self.known_loss) if self.known_loss else None

    def at_point(self, values: list[NDArray[Any]], objective: float) -> Disagreement:
        """Compare at these values of the variables, where the program has this objective."""
        return Disagreement(share=self.known_loss)

    def refutes_ray(self, values: list[NDArray[Any]], slope: float) -> bool:
        """Whether the written model is plainly bounded along a ray of the program."""
        return False
