"""Our own methods for the rank problem. None of them is from the paper."""
