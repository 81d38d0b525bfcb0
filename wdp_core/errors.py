"""What the mathematics raises."""


class EngineError(Exception):
    """A problem that cannot be answered exactly. The message is written for the user."""


class TooLarge(EngineError):
    """The problem passes a stated limit or budget."""


class Cancelled(EngineError):
    """The caller asked a solve to stop."""
