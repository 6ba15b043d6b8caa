"""One search for every kind that places rectangles: anneal, then slide exactly."""
