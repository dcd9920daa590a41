"""Reading the files that users bring, and writing intermediates and results."""
