"""The dual feasible set and the paths in it. A `SliceGeometry` is computed, and then drawn."""
