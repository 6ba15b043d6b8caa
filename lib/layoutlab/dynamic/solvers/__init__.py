"""Our own methods for the dynamic problem. None of them is from the paper."""
