"""Saving the final model, and applying it to new samples."""
