"""Our own methods for the fuzzy problem. None of them is from the paper."""
