"""What a run is to do: the user's settings, and the plan that follows from them."""
