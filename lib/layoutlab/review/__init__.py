"""The claims ledger, and what is made from it: the run, the report and the recheck."""
