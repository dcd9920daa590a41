"""Readers of single mass spectra. Start at `reader.read_spectrum`."""
