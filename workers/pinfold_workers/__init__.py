"""Celery workers: they take a job's id, load its network, call the library and write back.

app            the tasks
work           what each kind of job does
loading        a stored network, read once
heartbeat      signs of life, progress and cancelling
shared_blocks  blocks of gains, shared among workers
"""
