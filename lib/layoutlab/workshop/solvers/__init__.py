"""Our own methods for the workshop problem. None of them is from the paper."""
