"""The ways in which loading or solving ends early."""

from numpy.linalg import LinAlgError


class InputError(ValueError):
    """A file, array or setting cannot be used. The message names the cause.

    It is a `ValueError`, and takes the message as its one argument.
    """


class UnknownSetting(InputError, TypeError):
    """Python raises a `TypeError` for an unknown keyword, so callers may expect either."""


class Cancelled(Exception):
    """A `Progress` or a `Check` raises this to end the work that calls it."""


class Breakdown(ArithmeticError):
    """A method cannot take its next step. The message says why, as a clause."""


class LeftCone(Breakdown):
    """The new X or S is not positive definite."""

    def __init__(self) -> None:
        super().__init__("the step left the positive semidefinite cone")


STEP_FAILURES = (Breakdown, LinAlgError)  # all that a step raises when it cannot be taken
