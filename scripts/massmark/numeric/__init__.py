"""Numerical methods that more than one stage uses."""
