"""A parallel projection of space, with the last coordinate upright."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array


class Camera(NamedTuple):
    azimuth: float = 24.0  # degrees
    elevation: float = 20.0

    def turned(self, right: float, up: float) -> "Camera":
        """As when the near side of what is seen moves so, by these degrees."""
        return Camera((self.azimuth - right) % 360, max(-90.0, min(90.0, self.elevation - up)))

    @property
    def axes(self) -> Array:
        """Rows: to the right, upwards, and towards the eye."""
        a, e = math.radians(self.azimuth), math.radians(self.elevation)
        level = np.array([math.cos(a), math.sin(a), 0.0])
        zenith = np.array([0.0, 0.0, 1.0])
        return np.array(
            [
                [-math.sin(a), math.cos(a), 0.0],
                math.cos(e) * zenith - math.sin(e) * level,
                math.cos(e) * level + math.sin(e) * zenith,
            ]
        )
