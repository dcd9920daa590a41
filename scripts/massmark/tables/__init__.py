"""The front end for tables of quantities."""
