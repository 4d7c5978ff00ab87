"""Each plot is described once, here. Nothing here knows Qt, and only `figure` knows matplotlib."""
