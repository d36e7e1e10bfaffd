"""Who may sign in, how, and the log of it."""
