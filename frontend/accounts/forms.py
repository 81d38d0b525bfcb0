from typing import Any

from django import forms
from django.http import HttpRequest

from frontend.access import user_of
from frontend.accounts import attempts
from frontend.forms import Form


def _password(label: str, autocomplete: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, help_text=help_text, strip=False, max_length=256, widget=widget)


def _code(help_text: str) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"})
    return forms.CharField(label="Code", help_text=help_text, max_length=40, widget=widget)


class EmailForm(Form):
    email = forms.EmailField(
        label="Email address",
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "username", "spellcheck": "false"}),
        error_messages={"invalid": "Enter an email address, such as name@example.org."},
    )

    def clean_email(self) -> str:
        return str(self.cleaned_data["email"]).lower()


class SignInForm(EmailForm):
    password = _password("Password", "current-password")


class CodeForm(Form):
    code = _code("The 6 digits that your authenticator app shows, or one of your recovery codes.")


class NewPasswordForm(Form):
    new_password = _password("New password", "new-password", "At least 12 characters. A few unrelated words work well.")
    repeat = _password("New password again", "new-password")

    def clean_repeat(self) -> str:
        repeat: str = self.cleaned_data["repeat"]
        if repeat != self.cleaned_data.get("new_password", repeat):
            raise forms.ValidationError("The two passwords differ.")
        return repeat


class NewAccountForm(NewPasswordForm):
    name = forms.CharField(label="Your name", max_length=200, widget=forms.TextInput({"autocomplete": "name"}))
    field_order = ["name"]


class CurrentPasswordForm(Form):
    """Asks for the password again, so that an unattended screen is not enough to take the account."""

    password = _password("Your password", "current-password")

    def __init__(self, request: HttpRequest, **kwargs: Any) -> None:
        super().__init__(request.POST if request.method == "POST" else None, **kwargs)
        self.request = request

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        if not attempts.check_password(self.request, user_of(self.request).email, password):
            raise forms.ValidationError("The password is wrong.")
        return password


class ChangePasswordForm(CurrentPasswordForm, NewPasswordForm):
    field_order = ["password"]


class EnrolForm(CurrentPasswordForm):
    code = _code("The 6 digits that the app now shows.")
    field_order = ["code"]
