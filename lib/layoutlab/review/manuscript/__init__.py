"""Reviews anyone's paper from one workbook. `docs/reviewing.md` is its manual.

Our own papers have code for each claim. A **manuscript** has only tables, so its claims are judged
by the checker and the solver of its kind. The verdicts, the ledger and the pages are the same.

Reading:
    contents       what a manuscript holds; **case**, **printed solution**
    workbook       reads those from a reviewer's tables, with `claims_table`

Judging, in this order:
    appraisers/    what differs from kind to kind; **appraiser**
    conventions    the ways to compute a value in another way than we do; **convention**
    feasibility    is each printed solution feasible?
    explanations   if a value differs, what would explain that? With `slips`
    optimality     what is known about the best value: our solution, and the bounds
    best_claims    the verdict on a value that is called the best, with `excuses`
    judging        one `judged` verdict for each claim; **finding**, whose words are in `findings`

Showing:
    review         `review_paper`, and the `Review` that it returns
    manuscript_ledger  its rows, and its findings in order
    report         the web page, with `answers` for its summary
"""
