"""One step of a run, as numbers and as sentences. Nothing here knows Qt."""
