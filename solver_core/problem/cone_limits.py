"""What is too large, for a conic program that has not been converted yet."""

from solver_core.conic import LONGEST_WHOLE, Cone
from solver_core.problem import limits

_BYTES_PER_COORDINATE = 150  # while converting


def check_cones(m: int, cones: list[Cone]) -> None:
    sizes = []
    for cone in cones:
        is_split = cone.is_quadratic and cone.size > LONGEST_WHOLE
        sizes.append(-cone.size if is_split or not cone.block_size else cone.block_size)
    limits.check_size(m, sizes)
    coordinates = sum(cone.length for cone in cones)
    limits.check_memory(_BYTES_PER_COORDINATE * coordinates, "converting the problem")
