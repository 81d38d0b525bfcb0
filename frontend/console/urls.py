from django.urls import URLPattern, URLResolver, include, path

from frontend.console import (
    awards,
    bidders,
    deposits,
    mocks,
    notices,
    outcomes,
    overview,
    people,
    proxies,
    rounds,
    timetable,
    timing,
)

app_name = "console"

_of_one_bidder = [
    path("", bidders.bidder_page, name="bidder"),
    path("qualify/", bidders.qualify, name="qualify"),
    path("reject/", bidders.reject, name="reject"),
    path("withdraw/", bidders.withdraw, name="withdraw"),
    path("exclude/", bidders.exclude, name="exclude"),
    path("restore-extension/", bidders.restore_extension, name="restore_extension"),
    path("deposit/", deposits.record, {"refund": False}, name="deposit"),
    path("refund/", deposits.record, {"refund": True}, name="refund"),
    path("messages/", notices.thread, name="thread"),
]
_of_one_round = [
    path("", rounds.round_page, name="round"),
    path("open/", timing.open_round, name="open"),
    path("schedule/", timing.schedule, name="schedule"),
    path("deadline/", timing.move_deadline, name="deadline"),
    path("pause/", timing.pause, name="pause"),
    path("resume/", timing.resume, name="resume"),
    path("close/", timing.close, name="close"),
    path("prices/", rounds.prices, name="prices"),
    path("end-clock/", rounds.end_clock, name="end_clock"),
    path("void/", rounds.void, name="void"),
    path("bid-for/<uuid:bidder_id>/", proxies.enter, name="enter_proxy"),
]
_of_one_auction: list[URLPattern | URLResolver] = [
    path("", overview.home, name="home"),
    path("state/", overview.state, name="state"),
    path("award/", awards.award_page, name="award"),
    path("award/replace/", awards.replace, name="replace_award"),
    path("start/", bidders.start, name="start"),
    path("robots/", mocks.robots, name="robots"),
    path("guest/", mocks.guest, name="guest"),
    path("bidders/", bidders.bidders, name="bidders"),
    path("bidders/<uuid:bidder_id>/", include(_of_one_bidder)),
    path("deposit-call/", deposits.call, name="deposit_call"),
    path("people/", people.people, name="people"),
    path("people/invite/", people.invite, name="invite"),
    path("people/<uuid:membership_id>/remove/", people.remove, name="remove"),
    path("invitations/<uuid:invitation_id>/withdraw/", people.withdraw_invitation, name="withdraw_invitation"),
    path("timetable/", timetable.edit, name="timetable"),
    path("timetable/stop/", timetable.stop, name="stop_timetable"),
    path("rounds/", rounds.rounds, name="rounds"),
    path("rounds/<uuid:round_id>/", include(_of_one_round)),
    path("entered-bids/<uuid:proxy_id>/", proxies.decide, name="proxy"),
    path("entered-bids/<uuid:proxy_id>/decline/", proxies.decline, name="decline_proxy"),
    path("solves/<uuid:job_id>/cancel/", outcomes.cancel_solve, name="cancel_solve"),
    path("solves/<uuid:job_id>/retry/", outcomes.retry_solve, name="retry_solve"),
    path("outcome/", outcomes.outcome, name="outcome"),
    path("outcome/<uuid:outcome_id>/approve/", outcomes.approve, name="approve"),
    path("payments/", outcomes.payments, name="payments"),
    path("exports/<slug:table>.<slug:suffix>", outcomes.export, name="export"),
    path("publish/", outcomes.publish, name="publish"),
    path("notices/", notices.notices, name="notices"),
    path("notices/announce/", notices.announce, name="announce"),
]
urlpatterns = [
    path("new/", awards.new, name="new"),
    path("new/mock/", mocks.new, name="new_mock"),
    path("<uuid:auction_id>/console/", include(_of_one_auction)),
]
