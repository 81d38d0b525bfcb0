"""The supplementary list as a CSV or Excel file, in both directions."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse

from auction.errors import BadInput, Fault
from auction.models import Auction, Membership
from auction.sheets import BidRow, read_bids
from bidding.models import Round, RoundKind
from bidding.rules.supplementary import check_length
from frontend import access
from frontend.bidder.list_view import ListView
from frontend.bidder.screens import own_round, posted, preparing, show
from frontend.bidder.standing import Standing, standing_of
from frontend.bidder.worklist import Worklist, worklist_of
from frontend.downloads import table_download
from frontend.forms import Form
from wdp_core.spectrum import Money, Vector


class _UploadForm(Form):
    file = forms.FileField(
        label="CSV or Excel file",
        allow_empty_file=True,
        error_messages={"required": "Choose a CSV or Excel file."},
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx"}),
    )
    mode = forms.ChoiceField(
        label="What should happen to the list that you have now?",
        choices=[("replace", "Replace it with the file"), ("merge", "Keep it, and add or update the file's packages")],
        initial="replace",
        widget=forms.RadioSelect,
    )
    despite_faults = forms.BooleanField(
        label="Load the file even if some rows break a rule, so that I can mend them here", required=False
    )


@preparing(RoundKind.SUPPLEMENTARY, post_only=False)
def upload(request: HttpRequest, standing: Standing, round_: Round) -> HttpResponse:
    worklist, form = worklist_of(standing, round_), _UploadForm(posted(request), request.FILES or None)
    with form.refusals():
        worklist.require_seen(request)
    if form.is_valid():
        with form.refusals(field="file"):
            amounts, count = _read(worklist, **form.cleaned_data)
            worklist.save(request, amounts)
            messages.success(request, f"Loaded {count:,} package{'s' * (count != 1)} into your draft.")
            return ListView().go(request, round_)
    return show(request, standing, "upload", form=form, worklist=worklist)


@access.bidder
def download(
    request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID, extension: str
) -> HttpResponse:
    award, standing = auction.award, standing_of(membership)
    round_ = own_round(membership, round_id, kind=RoundKind.SUPPLEMENTARY, void=False)
    rows = (
        [
            *row.package,
            row.amount,
            row.floor,
            row.cap and row.cap.amount,
            award.points_of(row.package),
            " ".join(row.faults),
        ]
        for row in worklist_of(standing, round_).review()
    )
    header = [*award.spectrum.ids, "amount", "floor", "cap", "points", "note"]
    return table_download("supplementary-draft", extension, header, rows)


def _read(
    worklist: Worklist, file: "UploadedFile[bytes]", mode: str, despite_faults: bool
) -> tuple[dict[Vector, Money], int]:
    """The list with the file in it, and the number of the file's packages. Faults name the file's own rows."""
    award, source = worklist.standing.auction.award, file.name or "file"
    first: dict[Vector, BidRow] = {}

    def repeated(row: BidRow) -> list[str]:
        earlier = first.setdefault(row.package, row).row
        return [] if earlier == row.row else [f"the package is already in row {earlier}; keep one row for it"]

    faults: list[Fault] = []
    try:
        read_bids(file.read(), source, award, bidder=worklist.standing.bidder.name, check=repeated)
    except BadInput as refusal:
        faults += refusal.faults
    amounts = (worklist.amounts if mode == "merge" else {}) | {package: row.amount for package, row in first.items()}
    check_length(award, len(amounts))
    if not despite_faults:
        reviews = (review for review in worklist.with_amounts(amounts).review() if review.package in first)
        for review in sorted(reviews, key=lambda review: first[review.package].row):
            faults += (Fault(f"row {first[review.package].row}", cause) for cause in review.faults)
    if not faults and not first:
        faults.append(Fault("", "The file has no bids."))
    if faults:
        raise BadInput(source, faults)
    return amounts, len(first)
