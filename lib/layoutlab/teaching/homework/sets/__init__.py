"""The tasks of each homework. A module has a function for each task, and lists them in HOMEWORK.

A function draws one student's numbers, and computes the answers. Its text states every rule that
the answers depend on, because books differ, and a problem sheet comes without the lesson.
"""
