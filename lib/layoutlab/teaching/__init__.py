"""The checks of the exercises, and the copies of the lessons for a class."""
