"""Planning a study before any spectrum exists (Datta & Mertens 2017, chapters 1, 9 and 10)."""
