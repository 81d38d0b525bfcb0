from auction.models.auctions import Auction, Stage
from auction.models.audits import Reading, Verification
from auction.models.deposits import Deposit, DepositCall
from auction.models.log import Head, LogEntry
from auction.models.notices import Announcement, Message
from auction.models.people import ApiToken, Bidder, BidderStatus, Invitation, Membership, Role
from auction.models.users import User
from auction.models.work import Job, JobPart, JobState, Pulse

__all__ = [
    "Announcement",
    "ApiToken",
    "Auction",
    "Bidder",
    "BidderStatus",
    "Deposit",
    "DepositCall",
    "Head",
    "Invitation",
    "Job",
    "JobPart",
    "JobState",
    "LogEntry",
    "Membership",
    "Message",
    "Pulse",
    "Reading",
    "Role",
    "Stage",
    "User",
    "Verification",
]
