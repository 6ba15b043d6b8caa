"""Makes `python -m layoutlab` the same as the command `layoutlab`."""

from layoutlab.cli import main

raise SystemExit(main())
