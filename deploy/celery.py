"""The Celery app. Redis only carries messages: the scheduler queues again whatever is lost."""

from typing import Any

from celery import Celery, signals
from django.conf import settings

_url = settings.BANDCLOCK_REDIS_URL.replace("unix://", "redis+socket://", 1)

app = Celery("bandclock")
app.conf.update(
    broker_url=_url,
    result_backend=_url,
    accept_content=["json"],
    task_serializer="json",
    result_serializer="json",
    result_expires=24 * 3600,
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    # A worker waits for Redis for ever; a publisher gives up at once, since a bidder may be waiting on it.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_channel_error_retry=True,
    broker_connection_timeout=1,
    broker_transport_options={
        "max_retries": 0,
        "socket_connect_timeout": 1,
        "socket_timeout": 2,
        "visibility_timeout": settings.BANDCLOCK_REDELIVERY_SECONDS,
    },
    task_publish_retry_policy={"max_retries": 1, "interval_start": 0, "interval_step": 0},
    result_backend_transport_options={"retry_policy": {"max_retries": 0}},
    redis_socket_connect_timeout=1,
    redis_socket_timeout=2,
    # Results live in PostgreSQL. A chord still hands its header's values to its body.
    task_ignore_result=True,
)
app.autodiscover_tasks()


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """Celery leaves logging alone once this signal has a receiver."""
