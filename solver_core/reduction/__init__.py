"""Exact facial reduction."""
