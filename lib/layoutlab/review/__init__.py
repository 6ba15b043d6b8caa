"""Judges the papers: do we get the results that they print? `docs/verdicts.md` gives the rules.

We recompute each printed result, a fixed rule gives it a verdict, and the verdicts add up to two
answers and a report. To follow one result on that way, read `worksheet`, `verdicts` and `ledger`.
Each word in bold is explained in the module beside it.

Recomputing the results:
    papers           finds the papers in `replications`, each of which is a `paper_kind`
    worksheet        our values and checked solutions, before they are judged; **repair**
    trials           tests of a conclusion; **trial**, **pass mark**, **control**
    stored           the keys of the files that a run stores
    places           which function computed a value; **place**
    studies          slow computations whose results are stored; **study**
    readings_study   the study that recomputes a paper under every reading
    supplied         data that we lack and a user gives; **supplement**, **stand-in**

Judging them:
    verdicts         the rule, and the tables of verdicts; **claim**, **verdict**, **role**
    readings         whether a miss may come from how we read the paper; **reading**
    ledger           the class that a notebook uses; **ledger**
    grades           how much could be tested, and how much held; **key result**
    conclusions      the tables that sum a paper up; **conclusion**, **cause**

Showing the verdicts:
    verdict_tables   the tables in a notebook
    plots            the pictures of verdicts and of readings
    report_text      a paper's report, as Markdown, with `report_links` and `side_by_side`
    trial_tables     the tests in a report, and how strong each is; **weak**
    supplied_text    what a report says about supplied data; `supplied_template` explains the files
    run_summary      how a run differs from the default run
    outcomes         each paper's row in the report's index
    html_report      the report's web pages, with `html_markdown` and `code_pages`
    page_templates   what all those pages share; their files are in `templates/`
    manual_pages     the generated parts of the README and the manual

Running and rechecking:
    run_parameters   checks a notebook's parameters, on every way of running it
    reproduction     `layoutlab reproduce`, with `notebook_runs` and `provenance`
    verification     `layoutlab verify`, with `stored_verdicts`
    refresh          `make refresh`, with `same_output`

Anyone's paper:
    manuscript/      `layoutlab review`, which judges a paper from a reviewer's tables

No module here knows any one paper. They load the modules in `replications` by name, as plug-ins.
"""

import sys
from types import ModuleType
from typing import Any


class _CallablePackage(ModuleType):
    """The command is `layoutlab review`, so users try `layoutlab.review(path)`. This lets them."""

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        from layoutlab.review.manuscript.review import review_paper

        return review_paper(*arguments, **options)


sys.modules[__name__].__class__ = _CallablePackage
