"""The extensive form as a mixed-integer program."""
