"""An auction's audit record as one file. docs/record-format.md describes it."""

from django.http import HttpResponse

from auction.models import Auction, Head
from auction.rules.signatures import FORMAT_NAME, FORMAT_VERSION, seal_statement, sign
from auction.services.secrets import secrets_of
from wdp_core.canonical import canonical_json

DOWNLOADS_PER_MINUTE = 20


def export_record(auction: Auction, *, head: Head | None = None) -> bytes:
    """The log up to a signed head, the latest unless one is given. It never holds a bid of an open round."""
    signed = auction.heads.filter(seq__lte=head.seq) if head else auction.heads.all()
    heads = list(signed.values("seq", "label", "hash", "signature"))
    entries = auction.log.filter(seq__lte=heads[-1]["seq"]).values_list("hash", "body")
    fields = {
        "format": FORMAT_NAME,
        "version": FORMAT_VERSION,
        "auction": str(auction.pk),
        "public_key": auction.public_key,
        "seal": sign(secrets_of(auction).key, seal_statement(str(auction.pk), [dict(each) for each in heads])),
    }
    # One entry to a line, with its text just as it was hashed, so that grep and diff are of use.
    lines = [
        "{",
        *(f'"{key}":{canonical_json(value)},' for key, value in fields.items()),
        '"heads":[',
        ",\n".join(map(canonical_json, heads)),
        '],\n"entries":[',
        ",\n".join(f'{{"hash":"{entry_hash}",{body[1:]}' for entry_hash, body in entries),
        "]\n}\n",
    ]
    return "\n".join(lines).encode()


def record_file_name(auction: Auction) -> str:
    return f"bandclock-record-{auction.pk}.json"


def record_download(auction: Auction, head: Head | None = None) -> HttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{record_file_name(auction)}"'}
    return HttpResponse(export_record(auction, head=head), content_type="application/json", headers=headers)
