"""Protein complexes: which are present, which members went unseen, and which differ."""
