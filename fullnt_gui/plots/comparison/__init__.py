"""Several runs of one problem, overlaid or against a swept setting."""
