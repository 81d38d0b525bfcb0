import pytest
import redis
from django.conf import settings

from auction.models import JobPart
from deploy.celery import app
from tests.auctions import Table, two_categories
from tests.faults.traps import trap
from tests.servers import wait_for


@pytest.mark.django_db(transaction=True)
def test_a_solve_that_outlasts_the_redelivery_time_is_not_repeated(worker):
    table = Table.started(two_categories(), {"X": 4, "Y": 4})
    table.clock_round(X={"A": 1}, Y={"A": 1})
    with (
        redis.Redis.from_url(settings.BANDCLOCK_REDIS_URL) as broker,
        app.connection(transport_options={"visibility_timeout": 0}) as impatient,
        trap(JobPart, "NEW.key = 'winners'") as slow_solve,
    ):
        table.supplementary_round()
        slow_solve.wait()
        assert broker.hlen("unacked") == 1
        # This is what each worker does from time to time, here with the time already up.
        broker.delete("unacked_mutex")
        impatient.default_channel.qos.restore_visible(interval=1)
        wait_for(lambda: broker.pipeline().llen("celery").hlen("unacked").execute() == [0, 0], what="the second copy")
        assert slow_solve.caught() == 1
    assert table.solved().data["total_bid"] == 200
    assert len(table.log("outcome.solved")) == 1
