"""Programs' credentials and open sockets. Like passwords they keep real time, and no command or journal holds them."""

import hashlib
import secrets
from datetime import datetime, timedelta
from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from clearing.models import Login, Member
from clearing.models.base import NAME_LENGTH

PREFIX_LENGTH = 12
# Noting every use would make each read a write.
USE_IS_NOTED_EVERY = timedelta(minutes=1)


class ApiToken(models.Model):
    """It acts as its login, with the roles that the login has at each moment."""

    login = models.ForeignKey(Login, models.PROTECT, verbose_name=_("login"), related_name="tokens")
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    prefix = models.CharField(_("begins with"), max_length=PREFIX_LENGTH, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("issued"), default=timezone.now)
    last_used_at = models.DateTimeField(_("last used"), null=True, blank=True)
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name, verbose_name_plural = _("API token"), _("API tokens")

    def __str__(self) -> str:
        return self.prefix

    @classmethod
    def issue(cls, login: Login, name: str, expires_at: datetime | None = None) -> tuple[Self, str]:
        """The secret is returned this once: only its hash is kept."""
        secret = f"nvt_{secrets.token_urlsafe(38)}"
        token = cls(
            login=login, name=name, prefix=secret[:PREFIX_LENGTH], digest=_digest(secret), expires_at=expires_at
        )
        token.save()
        return token, secret

    @classmethod
    def in_force(cls) -> models.QuerySet["ApiToken"]:
        unexpired = models.Q(expires_at=None) | models.Q(expires_at__gt=timezone.now())
        return ApiToken.objects.filter(unexpired, revoked_at=None, login__is_active=True)

    @classmethod
    def presented(cls, authorization: str) -> "ApiToken | None":
        """The token in force that an `Authorization` header bears. Its use is noted."""
        scheme, _space, secret = authorization.partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = cls.in_force().select_related("login").filter(digest=_digest(secret.strip())).first()
        now = timezone.now()
        if token and (token.last_used_at is None or now - token.last_used_at > USE_IS_NOTED_EVERY):
            token.last_used_at = now
            token.save(update_fields=["last_used_at"])
        return token

    @property
    def is_in_force(self) -> bool:
        unexpired = self.expires_at is None or self.expires_at > timezone.now()
        return unexpired and self.revoked_at is None and self.login.is_active

    def revoke(self) -> None:
        if self.revoked_at is None:
            self.revoked_at = timezone.now()
            self.save(update_fields=["revoked_at"])


class Connection(models.Model):
    """An open socket of a login that answers auctions. It counts until it expires; its server renews it."""

    id = models.UUIDField(primary_key=True)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    expires_at = models.DateTimeField()


def _digest(secret: str) -> str:
    """A secret is random and long, so a fast hash with no salt is enough."""
    return hashlib.sha256(secret.encode()).hexdigest()
