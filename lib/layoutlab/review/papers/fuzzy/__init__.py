"""Khazaki, Shahandeh and Hejazi: a fuzzy closeness chart, and greedy placement."""
