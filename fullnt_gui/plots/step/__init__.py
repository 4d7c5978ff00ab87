"""One step, as pseudocode and three pictures."""
