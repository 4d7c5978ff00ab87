"""A set's own edges and corners, told from those of the polytope that stands for it."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from solver_core.explain.geometry.pencil import Rays
from solver_core.linalg import Array, Indices, Mask, norm

NEXT, LAST = [1, 2, 0], [2, 0, 1]
# Where the body is made round, the faces of a smooth part are about √tolerance across, and turn by
# as much. These are multiples of that.
_CREASE_ANGLE, _LONG = 7.0, 7.0
_LEAST_CORNER = 0.2  # the solid angle of its normals
_MOST_CORNERS = 64
_NEWTON_STEPS = 6
_EXACT = 1e-6
_MOST_CORNERS_TO_JOIN = 12


class Mesh(NamedTuple):
    """The polytope aᵀw ≤ 1. Edge (v, i) leaves vertex v between its other two faces."""

    vertices: Array
    planes: Array  # the a of each face
    touches: Array  # where each face touches the set
    is_wall: Mask  # the face is the box's, and the set goes on beyond it
    faces: Indices  # (vertices, 3): three meet at each, anticlockwise from outside
    neighbours: Indices  # (vertices, 3): where each edge leads


class EdgesAndCorners(NamedTuple):
    is_smooth: Mask  # (vertices, 3): the edge is short, and only stands for curvature
    corners: Array
    edges: Array  # (count, 2, 3): their ends
    beside: Indices  # (count, 2): the two faces that meet at each


def find_edges(mesh: Mesh, rays: Rays, tolerance: float, with_corners: bool) -> EdgesAndCorners:
    vertices, planes, touches, is_wall, faces, neighbours = mesh
    values, axes = np.linalg.eigh(3 * np.cov(vertices.T))
    spread = np.sqrt(values.clip(1e-12 * values[-1]))
    round_vertices, normals = vertices @ axes / spread, planes @ axes * spread
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)

    one, other, unit = faces[:, NEXT], faces[:, LAST], np.sqrt(tolerance)
    cosines = np.vecdot(normals[one], normals[other])
    lengths = np.linalg.norm(round_vertices[neighbours] - round_vertices[:, None], axis=2)
    is_sharp = cosines < np.cos(min(0.9, _CREASE_ANGLE * unit))
    # Faces also turn fast around the tip of a cone, but only in a small star of edges.
    group = _groups(neighbours, is_sharp)
    middles = np.column_stack([np.bincount(group, x) for x in round_vertices.T])
    offsets = round_vertices - (middles / np.bincount(group)[:, None])[group]
    is_wide = np.bincount(group, np.linalg.norm(offsets, axis=1) > _LONG * unit) > 0
    is_edge = (is_sharp & is_wide[group, None]) | (is_wall[one] != is_wall[other])

    steps = np.linalg.norm((touches[one] - touches[other]) @ axes / spread, axis=2)
    is_smooth = (np.maximum(lengths, steps) < _LONG * unit) & ~(
        is_sharp | is_edge | is_wall[one] | is_wall[other]
    )

    # The solid angle of three normals, by Van Oosterom and Strackee's formula.
    angles = 2 * np.arctan2(np.abs(np.linalg.det(normals[faces])), 1 + cosines.sum(axis=1))
    angles[is_wall[faces].any(axis=1)] = 0
    group = _groups(neighbours, lengths < tolerance)
    firsts, sums = np.unique(group, return_index=True)[1], np.bincount(group, angles)
    sharpest = np.argsort(-sums)[: min(_MOST_CORNERS, np.count_nonzero(sums > _LEAST_CORNER))]
    corners = _corners_near(vertices[firsts[sharpest if with_corners else []]], rays, tolerance)

    vertex, edge = np.nonzero(is_edge & (neighbours > np.arange(len(vertices))[:, None]))
    edges = vertices[np.column_stack([vertex, neighbours[vertex, edge]])]
    straight = _straight_edges(corners, rays)
    beside = np.column_stack([one[vertex, edge], other[vertex, edge]])
    nearest = (straight.mean(axis=1) @ planes.T).argmax(axis=1)
    return EdgesAndCorners(
        is_smooth,
        corners,
        np.concatenate([edges, straight]),
        np.vstack([beside, np.column_stack([nearest, nearest])]),
    )


def _groups(neighbours: Indices, is_joined: Mask) -> Indices:
    vertex, edge = np.nonzero(is_joined)
    links = (np.ones(len(vertex), bool), (vertex, neighbours[vertex, edge]))
    return connected_components(sp.coo_array(links, (len(neighbours),) * 2), directed=False)[1]


def _corners_near(guesses: Array, rays: Rays, tolerance: float) -> Array:
    """Return each corner once. The guesses are near the boundary, but maybe near no corner."""
    corners: list[Array] = []
    for guess in guesses:
        tries = (_corner_near(guess, rays, small) for small in (5 * tolerance, _EXACT))
        corner = next((found for found in tries if found is not None), None)
        if corner is not None and all(norm(corner - known) > _EXACT for known in corners):
            corners.append(corner)
    return np.reshape(corners, (-1, 3))


def _corner_near(w: Array, rays: Rays, small: float) -> Array | None:
    """Find a corner by Newton's method. There UᵀF(w)U = 0 fixes w, where U spans F's kernel."""
    for _ in range(_NEWTON_STEPS):
        slopes, values = [], []
        for stack in rays.stacks:
            gauges, vectors = np.linalg.eigh(np.tensordot(w, stack, 1))  # F(w) = I − Σ wᵢAᵢ
            for piece in np.flatnonzero(gauges[:, -1] > 1 - small):
                U = vectors[piece][:, gauges[piece] > 1 - small]
                slopes.append((U.T @ stack[:, piece] @ U).reshape(3, -1))
                values.append(np.eye(U.shape[1]).ravel())
        if not slopes:
            return None
        J, wanted = np.hstack(slopes).T, np.concatenate(values)
        solution, _, rank, _ = np.linalg.lstsq(J, wanted, rcond=1e-3)
        if rank < 3:
            return None
        if norm(J @ w - wanted) < 1e-3 * _EXACT:
            return w
        w = np.asarray(solution, float)
    return None


def _straight_edges(corners: Array, rays: Rays) -> Array:
    """Join corners where the surface is smooth across the edge, as the elliptope's is."""
    edges = []
    for start, end in combinations(corners if len(corners) <= _MOST_CORNERS_TO_JOIN else [], 2):
        middle = ((start + end) / 2)[None]
        if abs(rays.gauge(middle)[0] - 1) < _EXACT:
            aside = np.cross(rays.tangents(middle)[0], end - start)
            aside *= 0.1 * norm(middle[0]) / norm(aside)
            if rays.gauge(middle + np.array([aside, -aside])).min() > 1 + 10 * _EXACT:
                edges.append((start, end))
    return np.reshape(edges, (-1, 2, 3))
