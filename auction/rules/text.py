"""What counts as acceptable text from a user."""

import unicodedata

from auction.errors import Refusal

_DIRECTION_OVERRIDES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def clean_text(value: str, field: str, *, limit: int, lines: bool = False) -> str:
    """The text trimmed and in composed form, so that what looks the same is stored the same."""
    what = field.replace("_", " ")
    text = unicodedata.normalize("NFC", value).replace("\r\n", "\n").strip()
    if not lines:
        text = " ".join(text.split())
    if not text:
        raise Refusal(f"Enter the {what}.", field=field)
    if len(text) > limit:
        raise Refusal(f"The {what} has {len(text):,} characters; the most is {limit:,}.", field=field)
    for character in text:
        unprintable = unicodedata.category(character) in ("Cc", "Cs") and character not in "\n\t"
        if unprintable or character in _DIRECTION_OVERRIDES:
            raise Refusal(f"The {what} contains the control character U+{ord(character):04X}.", field=field)
    return text


def clean_reason(reason: str) -> str:
    return clean_text(reason, "reason", limit=2_000, lines=True)


def clean_name(name: str, field: str = "name") -> str:
    return clean_text(name, field, limit=200)
