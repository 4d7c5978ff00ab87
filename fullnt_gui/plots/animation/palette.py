"""Frames on one palette of 256 colours, so that nothing flickers.

Pillow's own mapping rounds colours so coarsely that pale fills change their hue.
"""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image
from scipy.spatial import KDTree

from solver_core.linalg import Array, Indices
from solver_core.progress import Progress

_SAMPLES = 8  # frames from which the colours are chosen
_PLACES = np.array([1, 2**8, 2**16], np.int32)  # of red, green and blue in one number


def on_one_palette(pictures: Sequence[bytes], progress: Progress) -> list[Image.Image]:
    samples = pictures[:: -(1 + len(pictures) // _SAMPLES)]
    histograms = [np.unique_counts(_pixels(sample)) for sample in samples]
    palette = _chosen(*np.hstack(histograms))
    nearest, indices, images = KDTree(palette), np.zeros(2**24, np.uint8), list[Image.Image]()
    for pixels in map(_pixels, pictures):
        progress(len(images) / len(pictures))
        colours = np.unique(pixels)
        indices[colours] = nearest.query(_channels(colours))[1]
        images.append(Image.fromarray(indices[pixels]))
        images[-1].putpalette(palette.astype(np.uint8).tobytes())
    return images


def _pixels(picture: bytes) -> Indices:
    """Decode a picture, with each pixel's colour as one number."""
    return np.asarray(Image.open(io.BytesIO(picture)).convert("RGB")) @ _PLACES


def _channels(colours: Indices) -> Array:
    return (colours[:, None] // _PLACES % 256).astype(np.float32)


def _chosen(colours: Indices, counts: Indices) -> Array:
    """Choose 256 colours, each the one worst served so far, so that large fills stay exact."""
    distinct, places = np.unique(colours, return_inverse=True)
    channels, weights = _channels(distinct), np.bincount(places, counts)
    distances, palette = np.full(len(distinct), 1e3), []
    for _ in range(256):
        palette.append(colour := channels[np.argmax(weights * distances)])
        distances = np.minimum(distances, np.linalg.norm(channels - colour, axis=1))
    return np.array(palette)
