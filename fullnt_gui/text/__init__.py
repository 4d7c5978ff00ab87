"""Numbers, settings and results as text, and numbers from text. Nothing here knows Qt."""
