"""Bayesian selection by reversible-jump logistic regression (Datta & Mertens 2017, ch. 12 and 15)."""
