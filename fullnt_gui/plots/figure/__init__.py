"""Plots drawn by matplotlib, which is slow to import, so import these files only where needed."""
