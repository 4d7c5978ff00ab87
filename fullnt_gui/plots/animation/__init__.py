"""A view over a whole run, as a GIF, an HTML page or an MP4 file."""
