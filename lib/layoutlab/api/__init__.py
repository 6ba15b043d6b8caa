"""What serves every kind of problem: the register of kinds, solving, sweeps and templates."""
