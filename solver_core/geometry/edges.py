"""Tell a set's own edges and corners from those of the polytope that stands for it."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from solver_core.algebra import Array, Indices, Mask
from solver_core.geometry.corners import corners_near, straight_edges
from solver_core.geometry.pencil import Rays

NEXT, LAST = [1, 2, 0], [2, 0, 1]
# Where the body is made round, the faces of a smooth part are about √tolerance across, and turn by
# as much. These are multiples of that.
_CREASE_ANGLE, _LONG = 7.0, 7.0
_LEAST_CORNER = 0.2  # the solid angle of its normals
_MOST_CORNERS = 64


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
    beside: Indices  # (count, 2): the faces on either side


def find_edges(mesh: Mesh, rays: Rays, tolerance: float) -> EdgesAndCorners:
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
    corners = corners_near(vertices[firsts[sharpest]], rays, tolerance)

    vertex, edge = np.nonzero(is_edge & (neighbours > np.arange(len(vertices))[:, None]))
    edges = vertices[np.column_stack([vertex, neighbours[vertex, edge]])]
    straight = straight_edges(corners, rays)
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
