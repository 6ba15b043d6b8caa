"""Pooya, Alavi Tabari and Sibevei: choosing one of eight candidate layouts."""
