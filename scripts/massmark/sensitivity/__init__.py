"""Comparing the findings of all scenarios."""
