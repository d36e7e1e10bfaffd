"""Users and roles. Neither is ever deleted or renamed, since the log names them."""

from typing import Any

from axes.utils import reset
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from audit.log import log


class NeverDeleted:
    name_field: str

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_export_permission(self, request: HttpRequest) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [self.name_field] if obj else []


admin.site.unregister([User, Group])


@admin.register(User)
class UserAdmin(NeverDeleted, auth_admin.UserAdmin):
    name_field = "username"
    list_display = ["username", "first_name", "last_name", "roles", "is_active", "last_login"]
    list_filter = ["groups", "is_active"]
    actions = ["unlock"]
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2", "groups"]})]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        (_("Roles"), {"fields": ["is_active", "groups", "user_permissions", "is_superuser"]}),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    @admin.display(description=_("Roles"))
    def roles(self, user: User) -> str:
        return ", ".join(group.name for group in user.groups.all())

    @admin.action(description=_("Unlock after failed sign-ins"), permissions=["change"])
    def unlock(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            reset(username=user.username)
            log(request.user, "account.changed", f"user:{user.pk}", name=user.username, unlocked=True)
        self.message_user(request, _("The selected users can sign in again."))


@admin.register(Group)
class RoleAdmin(NeverDeleted, auth_admin.GroupAdmin):
    name_field = "name"
