"""Isotope patterns and their mixtures (Burzykowski et al. in Datta & Mertens 2017, ch. 3)."""
