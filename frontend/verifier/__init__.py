"""Offline verification of an audit record. It needs no Django, database or network, and trusts no operator."""

from collections.abc import Callable, Iterable

from frontend.verifier import _document, _evidence
from frontend.verifier._acts import replay_all
from frontend.verifier._evidence import read_signed
from frontend.verifier._replay import Replay
from frontend.verifier._report import Check, Findings, Report, Wrong
from wdp_core.canonical import Json
from wdp_core.problem import Progress, Settings

__all__ = ["Check", "Report", "read_signed", "verify_record"]


def verify_record(
    data: bytes,
    *,
    independent: bool = False,
    public_key: str | None = None,
    receipts: Iterable[Json] = (),
    heads: Iterable[Json] = (),
    source: str = "record",
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Report:
    """Check a record's chain and signatures, then run its auction again from the bids.

    `independent` optimises with HiGHS. `public_key`, `receipts` and `heads` are what was seen during the auction.
    Raises BadInput, naming `source`, for a file that is no record, and EngineError if a solve cannot be done.
    """
    document = _document.read_record(data, source)
    receipts, heads = list(receipts), list(heads)
    asked = {"signer": public_key is not None, "receipts": bool(receipts), "heads": bool(heads)}
    findings = Findings(leave_out={name for name, given in asked.items() if not given})
    try:
        _document.check_document(document, findings)
    except Wrong as wrong:
        findings.fail(wrong)
        return findings.report(independent=independent)
    settings = Settings(engine="mip" if independent else "auto", on_progress=on_progress, cancelled=cancelled)
    replay = Replay(document, findings, settings)
    with findings.checking("signer"):
        _evidence.check_signer(document, public_key)
    with findings.checking("receipts"):
        findings.count("receipts", _evidence.check_receipts(document, receipts))
    with findings.checking("heads"):
        findings.count("heads", _evidence.check_heads(document, heads))
    with findings.replaying():
        replay_all(replay)
    return findings.report(independent=independent, document=document, state=replay.state)
