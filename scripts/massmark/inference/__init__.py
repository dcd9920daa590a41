"""Tests of each feature, with the subject as the unit."""
