"""Homework for marks. nbgrader runs the tests and keeps the marks.

Setting a homework (`layoutlab homework`):

    class_list.py       Reads the students from a registrar's spreadsheet.
    sets/               The tasks of each homework, with their answers.
    tasks.py            What a task and a question are.
    notebooks.py        Turns one student's tasks into a notebook.
    setting.py          Writes a copy for each student, the key and the problem sheets.

Marking it (`layoutlab mark`):

    returned.py         Finds each student's notebook among the returned files.
    execution.py        Runs a notebook, and goes on after a cell that hangs or ends the kernel.
    student_kernel.py   What runs in the student's kernel: the limits and the hidden test.
    run_notes.py        Reads from a marked notebook what went wrong, and what each test said.
    gradebook.py        The CSV file, and what the teacher has typed into it.
    marking.py          Marks all notebooks, and writes the gradebook and the feedback.

Both:

    folder.py           What lies where in a homework's folder.
    nbgrader_course.py  Every call of nbgrader's converters and database.
    pages.py            The key, the problem sheets and the feedback, as web pages.
"""

HOMEWORK_NAMES = ("planning", "layouts", "grouping", "decisions")  # each is a module of `sets`
DEFAULT_SECONDS_FOR_A_CELL = 10
