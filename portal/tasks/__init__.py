"""What Celery beat sets off."""
