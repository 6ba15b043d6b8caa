"""Speed and quality studies. `python -m benchmarks [STUDY ...]` rewrites docs/benchmarks.md."""
