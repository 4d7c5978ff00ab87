"""Readers, one file each. A format is recognised by its content, never by its name."""
