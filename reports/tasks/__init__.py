"""Celery tasks that render reports. Each is safe to deliver twice."""
