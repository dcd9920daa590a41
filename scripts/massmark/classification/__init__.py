"""Telling groups apart, scored on subjects that the model has never seen."""
