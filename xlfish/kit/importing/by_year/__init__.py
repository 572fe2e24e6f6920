"""Tables by year and age in the user's files: how each is laid out, what it holds, and how they join."""
