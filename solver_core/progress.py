"""How slow work reports to whoever waits for it, and learns that it is cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]  # gets the share that is done; may raise `Cancelled`
Check = Callable[[], None]  # is called now and then, and raises `Cancelled` to end the work


def unobserved(share: float) -> None:
    """This is the `Progress` of work that nobody watches."""


def never_cancelled() -> None:
    """This is the `Check` of work that nobody can cancel."""
