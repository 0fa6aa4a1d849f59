"""Celery tasks. Each only wakes work that the database holds, and is safe to deliver twice."""
