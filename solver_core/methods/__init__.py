"""The methods. Each is a generator that goes on from any iterate, for as long as it is asked."""
