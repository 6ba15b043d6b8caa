"""Abbasi, Mehregan and Jafarnejad: a layout model with departments."""
