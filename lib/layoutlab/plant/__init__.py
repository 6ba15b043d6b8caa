"""A whole plant, which the plant notebook takes through all five methods."""
