from django.urls import path

from frontend.accounts import home, invitations, links, security, sign_in

app_name = "accounts"
urlpatterns = [
    path("", home.home, name="home"),
    path("accounts/", security.account, name="account"),
    path("accounts/password/", security.change_password, name="password"),
    path("accounts/second-factor/", security.set_up_second_factor, name="second_factor"),
    path("accounts/recovery-codes/", security.renew_recovery_codes, name="recovery_codes"),
    path("accounts/sign-in/", sign_in.password, name="sign_in"),
    path("accounts/code/", sign_in.code, name="code"),
    path("accounts/resume/", sign_in.resume, name="resume"),
    path("accounts/session/", sign_in.session, name="session"),
    path("accounts/sign-out/", sign_in.sign_out, name="sign_out"),
    path("accounts/sign-up/", links.ask, {"new": True}, name="sign_up"),
    path("accounts/reset/", links.ask, {"new": False}, name="reset"),
    path("accounts/link/", links.use, name="link"),
    path("accounts/sign-up-link/", links.hand_over, name="sign_up_link"),
    path("accounts/invitation/", invitations.invitation, name="invitation"),
]
