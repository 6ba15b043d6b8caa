"""The key, the problem sheets and the feedback, as web pages that need no other file."""

from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader
from nbformat import NotebookNode

from layoutlab.core.phrases import counted
from layoutlab.review.html_markdown import markdown_filter
from layoutlab.review.page_templates import page_templates
from layoutlab.teaching.homework.folder import SetHomework
from layoutlab.teaching.homework.gradebook import StudentMarks
from layoutlab.teaching.homework.run_notes import cell_runs, replies
from layoutlab.teaching.homework.tasks import labelled, plain


def sheets_page(homework: SetHomework) -> str:
    """Every student's tasks, to print. Each student starts on a new sheet."""
    template = _templates().get_template("sheets.html")
    return template.render(title=f"Homework: {homework.title}", copies=homework.copies)


def key_page(homework: SetHomework) -> str:
    """Every student's answers, with the working."""
    template = _templates().get_template("key.html")
    return template.render(title=f"Key: {homework.title}", copies=homework.copies)


def feedback_page(title: str, result: StudentMarks, autograded: NotebookNode | None) -> str:
    """One student's marks. Without a marked notebook it shows no answer, as one may still come."""
    template = _templates().get_template("feedback.html")
    return template.render(
        title=f"Feedback: {title}",
        result=result,
        replies=replies(autograded) if autograded else {},
        cells=cell_runs(autograded) if autograded else [],
    )


@cache
def _templates() -> Environment:
    """The report's frame and styles, with our own pages. All text is escaped."""
    templates = page_templates()
    assert templates.loader is not None
    templates.loader = ChoiceLoader([PackageLoader(__package__), templates.loader])
    templates.filters.update(markdown=markdown_filter([]), plain=plain, counted=counted)
    templates.globals.update(stands_alone=True, labelled=labelled)
    return templates
