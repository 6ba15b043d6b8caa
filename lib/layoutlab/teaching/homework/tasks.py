"""What a task and a question are. Both hold only text and numbers, so they can be stored."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from random import Random
from string import ascii_lowercase
from typing import Any, NamedTuple

from layoutlab.core.errors import InputError, suggest
from layoutlab.review.verdict_tables import markdown_table
from layoutlab.teaching.exercises.checks import Number, Order, SameMembers
from layoutlab.teaching.homework import HOMEWORK_NAMES

LONGEST_LINE = 90  # of the data in a notebook, in characters


@dataclass(frozen=True)
class HomeworkQuestion:
    """One answer that earns marks.

    Attributes:
        text: What is asked, in Markdown. It is the same for all students.
        points: The marks for a right answer.
        answer: The right answer, as a student would type it.
        check: The check of an answer, as Python code.
        working: How the right answer comes about, in Markdown.
    """

    text: str
    points: int
    answer: str
    check: str
    working: str


@dataclass(frozen=True)
class HomeworkTask:
    """Some data, and the questions about them.

    Attributes:
        title: The task's topic.
        text: The situation with this student's numbers, in Markdown.
        data: The same numbers as Python code.
        questions: The questions, in their order.
    """

    title: str
    text: str
    data: str
    questions: Sequence[HomeworkQuestion]


# It returns None if its random numbers would give a tie, or make a question pointless.
TaskMaker = Callable[[Random], HomeworkTask | None]


class Homework(NamedTuple):
    """A module of `sets` has one of these, under the name HOMEWORK."""

    title: str
    makers: Sequence[TaskMaker]

    def draw(self, rng: Random) -> list[HomeworkTask]:
        """The tasks with one student's numbers."""
        tasks = []
        for make_task in self.makers:
            task = None
            while task is None:
                task = make_task(rng)
            tasks.append(task)
        return tasks


def homework_named(name: str) -> Homework:
    """One of our homeworks. For an unknown name, an InputError that suggests a known one."""
    if name not in HOMEWORK_NAMES:
        raise InputError(f"unknown homework {name!r}; {suggest(name, HOMEWORK_NAMES)}")
    return import_module(f"{__package__}.sets.{name}").HOMEWORK


def question(
    text: str, points: int, check: Number | Order | SameMembers, working: str
) -> HomeworkQuestion:
    """A question from its check. The check must hold only plain values, and none of numpy's."""
    if isinstance(check, Number):
        answer = plain(check.right)
    else:
        answer = repr(list(check.right))
    return HomeworkQuestion(text, points, answer, repr(check), working)


def exactly(right: float, hint: str, mistakes: Mapping[float, str] | None = None) -> Number:
    """The check of a number that must not be rounded."""
    return Number(right, hint, mistakes or {}, is_exact=True)


def labelled(task_number: int, task: HomeworkTask) -> dict[str, HomeworkQuestion]:
    """A task's questions by their labels, such as "2a"."""
    return {f"{task_number}{letter}": one for letter, one in zip(ascii_lowercase, task.questions)}


def all_questions(tasks: Sequence[HomeworkTask]) -> dict[str, HomeworkQuestion]:
    """The questions of all tasks, by their labels."""
    questions: dict[str, HomeworkQuestion] = {}
    for number, task in enumerate(tasks, start=1):
        questions |= labelled(number, task)
    return questions


def plain(number: float) -> str:
    """A number with at most three decimals, and without needless zeros."""
    return f"{round(number, 3):.10g}"


def sum_of_products(factors: Iterable[Sequence[float]]) -> str:
    """Such as "10 × 2 + 4 × 1.5"."""
    return " + ".join(" × ".join(map(plain, term)) for term in factors)


def paragraphs(*texts: str) -> str:
    """Some paragraphs and tables as one Markdown text."""
    return "\n\n".join(text.strip() for text in texts)


def pair_table(names: Sequence[str], values: Mapping[tuple[str, str], Any], blank: Any = 0) -> str:
    """A triangle with a value for each pair, such as a flow or a letter."""
    rows = []
    for position, name in enumerate(names[:-1]):
        entries = [values.get((name, other), blank) for other in names[position + 1 :]]
        rows.append([f"**{name}**", *[""] * position, *entries])
    return markdown_table(["", *names[1:]], rows)


def floor_table(layout: Sequence[Sequence[str]]) -> str:
    """A floor of squares, with its rows and columns numbered from 0."""
    columns = [str(column) for column in range(len(layout[0]))]
    rows = [[f"**{number}**", *row] for number, row in enumerate(layout)]
    return markdown_table(["row / column", *columns], rows)


def as_python(**values: Any) -> str:
    """Code that gives each name its value. A long dict gets a line for each key."""
    lines = []
    for name, value in values.items():
        in_one_line = f"{name} = {value!r}"
        if len(in_one_line) <= LONGEST_LINE or not isinstance(value, dict):
            lines.append(in_one_line)
        else:
            entries = [f"    {key!r}: {entry!r}," for key, entry in value.items()]
            lines += [f"{name} = {{", *entries, "}"]
    return "\n".join(lines)
