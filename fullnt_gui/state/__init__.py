"""The window's state and its background work, without Qt."""
