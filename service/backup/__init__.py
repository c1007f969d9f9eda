"""Backups. Whichever database it came from, a backup is one SQLite file, and restores into either."""
