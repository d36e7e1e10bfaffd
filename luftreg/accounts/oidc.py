"""Single sign-on by OpenID Connect. The provider's groups decide the roles at every sign-in."""

import logging
import re
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib.auth.models import Group, User
from django.core.exceptions import SuspiciousOperation
from mozilla_django_oidc.auth import OIDCAuthenticationBackend

from audit.locking import write_lock
from luftreg.models import Identity

logger = logging.getLogger(__name__)


class RoleBackend(OIDCAuthenticationBackend):
    def authenticate(self, request: Any, **kwargs: Any) -> User | None:
        if "nonce" not in kwargs:  # a sign-in with a password
            return None
        try:
            return super().authenticate(request, **kwargs)
        except (SuspiciousOperation, jwt.PyJWTError, requests.RequestException) as error:
            logger.warning("Single sign-on failed: %s", error)
            return None

    def get_user(self, user_id: int) -> User | None:
        return User.objects.filter(pk=user_id, is_active=True).first()

    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User | None:
        # The library checks the signature, the expiry and the nonce, but not whose token it is.
        audience = payload.get("aud")
        ours = settings.OIDC_RP_CLIENT_ID in (audience if isinstance(audience, list) else [audience])
        claims = payload | self.get_userinfo(access_token, id_token, payload)
        if not ours or payload.get("iss") != settings.LUFTREG_OIDC_ISSUER or claims.get("sub", 0) != payload.get("sub"):
            raise SuspiciousOperation("the token has another issuer, audience or subject")
        groups = claims.get(settings.LUFTREG_OIDC_GROUPS_CLAIM) or []
        names = [settings.LUFTREG_OIDC_ROLES.get(group) for group in ([groups] if isinstance(groups, str) else groups)]
        granted = list(Group.objects.filter(name__in=list(filter(None, names))))
        with write_lock():
            # By subject, never by name or e-mail address: those could claim somebody else's account.
            identity = Identity.objects.filter(issuer=payload["iss"], subject=payload["sub"]).first()
            if not identity and granted:
                user = User.objects.create_user(_free_name(str(claims.get("preferred_username") or payload["sub"])))
                identity = Identity.objects.create(user=user, issuer=payload["iss"], subject=payload["sub"])
            if identity:
                identity.user.groups.set(granted)
        return identity.user if identity and granted else None


def _free_name(wanted: str) -> str:
    stem = name = re.sub(r"[^\w.@+-]", "-", wanted)[:140]
    number = 1
    while User.objects.filter(username__iexact=name).exists():
        number += 1
        name = f"{stem}-{number}"
    return name
