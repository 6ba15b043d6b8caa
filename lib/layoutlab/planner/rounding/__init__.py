"""Layouts whose numbers are rounded, as a paper prints them.

A printed number stands for a span of true ones. So a printed layout is feasible if some layout
within those spans is, and its cost is a range. Each kind states its own rules in these terms, in
its `io/rounded_solution.py`.

pieces.py    the spans of one rectangle's corner and sides
layout.py    the rules between pieces, and the nearest layout that keeps them all
handling.py  flow times distance, and its range
"""
