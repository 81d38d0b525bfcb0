"""The page around each of the auctioneer's acts: what it will do, its form, a check if it is grave, and the result."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from frontend.forms import Form

Answers = dict[str, Any]

_CHANGED = "This changed after the page was shown, so nothing was done. Read the page again before you go on."


@dataclass(frozen=True, kw_only=True)
class Step:
    title: str
    back: str
    """Where the act was offered, and where it ends."""
    button: str = ""
    caption: str = ""
    effects: Sequence[str] = ()
    check: Callable[[Answers], Sequence[str]] | None = None
    """Says what these answers will do. With it, the act needs a confirmation on a second page."""
    danger: bool = False
    basis: object = None
    """What the page shows and the address does not fix. If it changes before the answer, nothing is done."""
    template: str = "console/step.html"
    context: Mapping[str, object] = field(default_factory=dict)

    @property
    def is_checked(self) -> bool:
        """A template would call `check` instead of testing it."""
        return self.check is not None

    def run(
        self, request: HttpRequest, form: Form, act: Callable[[Answers], str | HttpResponse], *, hold: bool = False
    ) -> HttpResponse:
        """`act` calls the service, and returns the news or a page of its own. With `hold`, the form is only redrawn."""
        context = {"step": self, "form": form, "seen": fingerprint(self.basis), **self.context}
        if form.is_bound and self.basis is not None and request.POST.get("seen") != context["seen"]:
            form.add_error(None, _CHANGED)
        if form.is_valid() and not hold and "change" not in request.POST:
            with form.refusals():
                if self.check and "confirmed" not in request.POST:
                    sent = [(name, value) for name in form.fields for value in request.POST.getlist(name)]
                    context |= {"effects": self.check(form.cleaned_data), "sent": sent}
                    return render(request, "console/check.html", context)
                result = act(form.cleaned_data)
                if isinstance(result, HttpResponse):
                    return result
                messages.success(request, result)
                return redirect(self.back)
        return render(request, self.template, context)


def fingerprint(shown: object) -> str:
    return hashlib.sha256(ascii(shown).encode()).hexdigest()[:20]
