"""One module a paper: `replicate` computes its claims under a reading, `check` rechecks a kept
solution under one, and `STUDIES` names what is recorded. Solvers are imported only when used."""
