"""Whether any design exists under some rules and, where none does, why not and what would help."""
