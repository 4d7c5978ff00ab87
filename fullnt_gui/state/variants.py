"""Variants of the paper's method as they are typed: the presets, and those that a user keeps."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fullnt_gui.state.batches import with_method
from solver_core.errors import InputError
from solver_core.ipm.methods import KERNELS, METHODS, VARIABLES
from solver_core.ipm.planning import Settings
from solver_core.record import checked_name


class Variant(NamedTuple):
    """Each formula is text, and an empty one asks for the method's default."""

    method: str = "certified"
    kernel: str = ""
    direction: str = ""
    proximity: str = ""
    theta: str = ""
    tau: str = ""

    @classmethod
    def of(cls, settings: Settings) -> "Variant":
        """A method that has no variants gives the paper's."""
        if not METHODS[settings.method].accepts("kernel"):
            return cls()
        texts = {name: str(getattr(settings, name) or "") for name in VARIABLES}
        texts["kernel"] = KERNELS.get(texts["kernel"], texts["kernel"])
        return cls(settings.method, **texts)

    def applied_to(self, settings: Settings) -> Settings:
        """Keep the settings' start and stopping rule. A bad formula raises `InputError`."""
        names = {formula: name for name, formula in KERNELS.items()}
        texts = {name: getattr(self, name).strip() or None for name in VARIABLES}
        texts["kernel"] = names.get(self.kernel.strip(), texts["kernel"])
        return replace(with_method(settings, self.method), **texts)  # type: ignore[arg-type]


class Preset(NamedTuple):
    variant: Variant
    source: str


_BOLDER = "1/(4*n)"
PRESETS = {
    "The paper's method": Preset(
        Variant(),
        "The quadratic kernel, which the paper uses as Liu and Sun do (its reference [10]).",
    ),
    "The paper's, with a bolder θ": Preset(
        Variant(theta=_BOLDER), "The paper's step, with a θ beyond what its proof allows."
    ),
    "The classical direction": Preset(
        Variant(kernel=KERNELS["log"]),
        "The logarithmic kernel (3.11), which gives the classical system (3.10).",
    ),
    "A kernel with the barrier 1/t": Preset(
        Variant(kernel="(t^2 - 1)/2 + 1/t - 1", theta=_BOLDER),
        "It raises a small eigenvalue faster than the logarithmic kernel does.",
    ),
    "The square-root direction": Preset(
        Variant(direction="2*(1 - v)", theta=_BOLDER),
        "Newton's method on √(XS/μ) = I. Its R is twice the paper's.",
    ),
    "Aiming at the new μ": Preset(
        Variant(direction="(1 - theta)/v - v", theta="1/(2*sqrt(n))"),
        "The classical direction towards the centre for (1 − θ)μ.",
    ),
    "The proximity ‖I − V²‖": Preset(
        Variant(proximity="1 - v^2"),
        "The paper's step, measured as by Zhang, Sun and Xu (its reference [23]).",
    ),
    "The proximity ‖V⁻¹ − V‖/2": Preset(
        Variant(kernel=KERNELS["log"], proximity="(1/v - v)/2"),
        "The classical direction, measured by half the norm of its own R.",
    ),
    "With centering steps": Preset(
        Variant("centering"), "The older scheme, whose centering steps the paper avoids."
    ),
}


class KeptVariants:
    """The user's named variants. They are read anew each time, since another window may add one."""

    def __init__(self, read: Callable[[], str], write: Callable[[str], object]) -> None:
        self._read, self._write = read, write

    def all(self) -> dict[str, Variant]:
        """Return them by name, without any whose stored text is damaged."""
        return {
            name: Variant(**fields)
            for name, fields in sorted(self._stored().items())
            if isinstance(fields, dict)
            and set(fields) == set(Variant._fields)
            and all(isinstance(text, str) for text in fields.values())
        }

    def keep(self, name: str, variant: Variant) -> str:
        """Keep the variant in place of any with its name, and return the name as it is stored."""
        if not (name := checked_name(name)):
            raise InputError("give the variant a name first")
        if name in PRESETS:
            raise InputError("a preset has that name; choose another")
        self._write(json.dumps(self._stored() | {name: variant._asdict()}))
        return name

    def forget(self, name: str) -> None:
        self._write(json.dumps({key: kept for key, kept in self._stored().items() if key != name}))

    def _stored(self) -> dict[str, object]:
        try:
            stored = json.loads(self._read())
        except ValueError:
            return {}
        return stored if isinstance(stored, dict) else {}
