"""Frames on one palette of 256 colours, so that nothing flickers.

Pillow's own mapping rounds colours so coarsely that pale fills change their hue.
"""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image
from scipy.spatial import KDTree

from solver_core.algebra import Array
from solver_core.progress import Progress

_SAMPLES = 8  # frames from which the colours are chosen
_PLACES = np.array([1, 2**8, 2**16], np.int32)  # of red, green and blue in one number


def on_one_palette(pictures: Sequence[bytes], progress: Progress) -> list[Image.Image]:
    samples = pictures[:: -(1 + len(pictures) // _SAMPLES)]
    palette = _chosen(*np.hstack([_histogram(_opened(sample)) for sample in samples]))
    nearest, indices, images = KDTree(palette), np.zeros(2**24, np.uint8), list[Image.Image]()
    for picture in map(_opened, pictures):
        progress(len(images) / len(pictures))
        colours = _histogram(picture)[0]
        indices[colours] = nearest.query(_channels(colours))[1]
        images.append(Image.fromarray(indices[np.asarray(picture) @ _PLACES]))
        images[-1].putpalette(palette.astype(np.uint8).tobytes())
    return images


def _opened(picture: bytes) -> Image.Image:
    return Image.open(io.BytesIO(picture)).convert("RGB")


def _histogram(picture: Image.Image) -> Array:
    """The colours, each as one number, and how many pixels have each."""
    counts, colours = zip(*picture.getcolors(2**24) or [], strict=True)
    return np.array([np.array(colours) @ _PLACES, counts])


def _channels(colours: Array) -> Array:
    return (colours[:, None] // _PLACES % 256).astype(np.float32)


def _chosen(colours: Array, counts: Array) -> Array:
    """Each is the colour that is worst served by those before it, so large fills stay exact."""
    distinct, places = np.unique(colours, return_inverse=True)
    channels, weights = _channels(distinct), np.bincount(places, counts)
    distances, palette = np.full(len(distinct), 1e3), []
    for _ in range(256):
        palette.append(colour := channels[np.argmax(weights * distances)])
        distances = np.minimum(distances, np.linalg.norm(channels - colour, axis=1))
    return np.array(palette)
