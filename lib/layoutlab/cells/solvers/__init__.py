"""Our own methods for the cells problem. None of them is from the paper."""
