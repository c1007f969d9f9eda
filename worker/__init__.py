"""Celery workers, which claim runs, supervise their solves and store the results."""
