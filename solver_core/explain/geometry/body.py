"""A set in space, as a polytope of its tangent planes.

Planes, unlike points of the boundary, meet in the set's own edges and corners, so those stay sharp.
The planes aᵀw ≤ 1 are kept as the points a: each triangle of their convex hull is a vertex.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver_core.explain.geometry.analytic_centre import AnalyticCentre
from solver_core.explain.geometry.edges import LAST, NEXT, Mesh, find_edges
from solver_core.explain.geometry.pencil import Rays
from solver_core.linalg import Array, Indices, Mask
from solver_core.progress import Check

if TYPE_CHECKING:
    from scipy.spatial import ConvexHull

_MOST_ROUNDS = 40
_MOST_FACES = 4000
_LEVELS = 9
_FIRST_RAYS = np.array([ray for ray in product((-1.0, 0.0, 1.0), repeat=3) if any(ray)])


@dataclass(frozen=True, eq=False)
class Body:
    """A polytope with three faces at each vertex. Edge (v, i) leaves v between the other two."""

    vertices: Array
    normals: Array  # the faces' outward normals, of any length
    touches: Array  # where each face touches the set
    is_wall: Mask  # the face is the box's, and the set goes on beyond it
    faces: Indices  # (vertices, 3), anticlockwise from outside
    neighbours: Indices  # (vertices, 3): where each edge leads
    is_smooth: Mask  # (vertices, 3): the edge is short, and only stands for curvature
    corners: Array  # the set's own corners
    edges: Array  # (count, 2, 3): the ends of the set's own edges, and of the box's cuts
    beside: Indices  # (count, 2): the two faces that meet at each of those

    @property
    def is_cut(self) -> bool:
        return bool(self.is_wall[self.faces].any())

    @cached_property
    def _edge_faces(self) -> tuple[Indices, Indices]:
        """The faces to the left and to the right of each edge, with edge (v, i) at 3v + i."""
        return self.faces[:, NEXT].ravel(), self.faces[:, LAST].ravel()

    def contours(self, heights: Array) -> list[Array]:
        """Return the loops around the faces of positive height, interpolated on smooth parts."""
        is_above, (left, right) = heights > 0, self._edge_faces
        edges = np.flatnonzero(is_above.take(left) > is_above.take(right))
        vertex, onward = edges // 3, self.neighbours.take(edges)
        above, below, is_smooth = left[edges], right[edges], self.is_smooth.take(edges)
        share = (heights[above] / (heights[above] - heights[below]))[:, None]
        points = np.stack([self.vertices[vertex], self.vertices[onward]], axis=1)
        between = (1 - share) * self.touches[above] + share * self.touches[below]
        points[is_smooth, 0] = between[is_smooth]
        is_kept = np.column_stack([np.ones_like(is_smooth), ~is_smooth])
        following = dict(enumerate(np.searchsorted(vertex, onward).tolist()))
        loops = []
        while following:
            loop, place = [], next(iter(following))
            while place in following:
                loop.append(place)
                place = following.pop(place)
            order = np.array(loop)
            loops.append(points[order][is_kept[order]])
        return loops

    def cut(self, heights: Array) -> tuple[Array, Indices]:
        """The polygon where an affine function, given at the vertices, is zero. It may be empty.

        With it comes the face of each edge, from that corner to the next.
        """
        vertex, edge = np.nonzero((heights[:, None] > 0) & (heights[self.neighbours] <= 0))
        onward = self.neighbours[vertex, edge]
        share = (heights[vertex] / (heights[vertex] - heights[onward]))[:, None]
        points = (1 - share) * self.vertices[vertex] + share * self.vertices[onward]
        # Each point joins two faces, and the next one is on the second of them.
        entered, left = self.faces[vertex, (edge + 1) % 3], self.faces[vertex, (edge + 2) % 3]
        place_of = dict(zip(entered.tolist(), range(len(vertex)), strict=True))
        order = [0] if len(vertex) else []
        while len(order) < len(vertex) and (place := place_of.get(int(left[order[-1]]))):
            order.append(place)
        return points[order], left[order]

    @cached_property
    def level_lines(self) -> tuple[Array, Indices]:
        """The ends and faces of the edges of cuts at even heights, which show the curvature."""
        heights = self.vertices[:, -1]
        levels = np.linspace(heights.min(), heights.max(), _LEVELS + 2)[1:-1]
        polygons, faces = zip(*(self.cut(heights - level) for level in levels), strict=True)
        ends = [np.stack([polygon, np.roll(polygon, -1, axis=0)], axis=1) for polygon in polygons]
        return np.concatenate(ends), np.concatenate(faces)


def convex_hull(points: Array) -> "ConvexHull":
    """Return the hull of the points after joggling them, so that all its facets are simplices."""
    from scipy.spatial import ConvexHull  # it is slow to import, and only a body needs it

    return ConvexHull(points, qhull_options="QJ")


class _Polytope(NamedTuple):
    vertices: Array
    planes: Array  # the box's walls first
    aims: Array  # the ray that gave each plane
    hull: "ConvexHull"  # of the planes


def _polytope(rays: Rays, tolerance: float, check: Check) -> _Polytope:
    """Cut off vertices until none stands out by more than `tolerance`, relative to its ray."""
    walls = rays.stacks[-1][:, :, 0, 0].T
    planes, aims = np.vstack([walls, rays.tangents(_FIRST_RAYS, check)]), [walls, _FIRST_RAYS]
    known: dict[int, float] = {}
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        hull = convex_hull(planes)
        vertices = hull.equations[:, :3] / -hull.equations[:, 3:]
        names = (np.sort(hull.simplices) @ np.array([1, 2**20, 2**40])).tolist()
        gauges = np.array([known.get(name, np.nan) for name in names])
        gauges[np.isnan(gauges)] = rays.gauge(vertices[np.isnan(gauges)], check)
        known = dict(zip(names, gauges.tolist(), strict=True))
        # One cut often takes the neighbours along.
        is_worst = (gauges[hull.neighbors] > gauges[:, None]).sum(axis=1) <= 1
        rough = vertices[is_worst & (gauges > 1 + tolerance)]
        if len(rough) == 0 or len(planes) > _MOST_FACES or not rounds_left:
            break
        planes = np.vstack([planes, rays.tangents(rough, check)])
        aims.append(rough)
    return _Polytope(vertices, planes, np.vstack(aims), hull)


def vertices_of(centre: AnalyticCentre, tolerance: float, check: Check) -> Array:
    """Return the vertices that `body` would have, in half the time."""
    return centre.placed(_polytope(centre.rays, tolerance, check).vertices)


def body(centre: AnalyticCentre, tolerance: float, check: Check, with_corners: bool = True) -> Body:
    """Finding the corners, and the straight edges between them, takes a third of the time."""
    rays = centre.rays
    vertices, planes, aims, hull = _polytope(rays, tolerance, check)
    faces, neighbours = hull.simplices.astype(np.intp), hull.neighbors.astype(np.intp)
    _orient(faces, neighbours)
    if np.linalg.det(planes[faces]).sum() < 0:
        faces, neighbours = faces[:, ::-1], neighbours[:, ::-1]
    touches, walls = aims / np.vecdot(aims, planes)[:, None], planes[:6]
    is_wall: Mask = np.abs(planes[:, None] - walls).max(axis=2).min(axis=1) < 1e-9
    mesh = Mesh(vertices, planes, touches, is_wall, faces, neighbours)
    found = find_edges(mesh, rays, tolerance, with_corners)
    return Body(
        centre.placed(vertices),
        planes @ np.linalg.inv(centre.axes),
        centre.placed(touches),
        is_wall,
        faces,
        neighbours,
        found.is_smooth,
        centre.placed(found.corners),
        centre.placed(found.edges),
        found.beside,
    )


def _orient(faces: Indices, neighbours: Indices) -> None:
    """Turn all triangles the same way, by their shared edges: a sliver's own sign is unreliable."""
    across = faces[neighbours]
    is_alike = (across == faces[:, LAST, None]) & (across[:, :, NEXT] == faces[:, NEXT, None])
    disagrees, around = (~is_alike.any(axis=2)).tolist(), neighbours.tolist()
    is_turned, waiting = {0: False}, [0]
    while waiting:
        here = waiting.pop()
        for there, differs in zip(around[here], disagrees[here], strict=True):
            if there not in is_turned:
                is_turned[there] = is_turned[here] != differs
                waiting.append(there)
    turned = [triangle for triangle, is_so in is_turned.items() if is_so]
    faces[turned], neighbours[turned] = faces[turned, ::-1], neighbours[turned, ::-1]
