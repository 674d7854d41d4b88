from django.urls import path

from accounts.views import account, company, invitation

app_name = "accounts"
urlpatterns = [
    path("account/", account.account, name="account"),
    path("account/sessions/end/", account.end_sessions, name="end-sessions"),
    path("account/company/", company.create, name="company"),
    path("account/company/name/", company.rename, name="rename"),
    path("account/company/leave/", company.leave, name="leave"),
    path("account/company/invite/", company.invite, name="invite"),
    path("account/company/invitations/<uuid:invitation_id>/withdraw/", company.withdraw, name="withdraw"),
    path("account/company/people/<uuid:person_id>/remove/", company.remove, name="remove"),
    path("account/company/people/<uuid:person_id>/role/", company.change_access, name="access"),
    path("account/invitation/<slug:token>/", invitation.invitation, name="invitation"),
]
