"""Widgets that know nothing of the workbench."""
