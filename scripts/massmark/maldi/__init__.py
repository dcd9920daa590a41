"""The MALDI and SELDI front end: from raw spectra to a matrix of aligned peaks."""
