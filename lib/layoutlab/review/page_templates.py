"""The templates of the report's web pages, for our own papers and for anyone's manuscript."""

from jinja2 import Environment, PackageLoader

from layoutlab.review.report_links import anchor_of, code_address, code_name
from layoutlab.review.verdict_tables import MARKS
from layoutlab.review.verdicts import VERDICTS


def page_templates() -> Environment:
    """The templates, with what every page needs. They escape all text that they are given.

    A page that `stands_alone` links to no other file. The filter `isolated` is there for pages
    with a user's names, which may run from right to left.
    """
    templates = Environment(
        loader=PackageLoader("layoutlab.review"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        anchor=anchor_of, code_address=code_address, code_name=code_name, isolated=str
    )
    templates.globals.update(verdicts=VERDICTS, marks=MARKS, stands_alone=False)
    return templates
