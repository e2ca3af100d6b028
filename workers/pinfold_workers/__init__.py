"""Celery workers: they take a job's id, load its network, call the library and write back."""
