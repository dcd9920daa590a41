"""Matching peaks across spectra."""
