"""Classifying the pixels of an image (Xiong & Hong in Datta & Mertens 2017, ch. 5)."""
