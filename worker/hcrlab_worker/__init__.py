"""The Celery worker. Its one task hands a batch's id to `hcrlab.jobs`."""
