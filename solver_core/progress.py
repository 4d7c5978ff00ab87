"""How slow work reports to whoever waits for it."""

from collections.abc import Callable

Progress = Callable[[float], None]  # gets the share that is done; may raise `Cancelled`


def unobserved(share: float) -> None:
    """The `Progress` of work that nobody watches."""
