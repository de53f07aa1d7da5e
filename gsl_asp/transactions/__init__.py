"""Changes to a typed graph that are applied together or not at all."""
