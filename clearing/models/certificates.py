"""Pools of general collateral, and the certificates that are issued against them."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount
from clearing.models.assets import Asset
from clearing.models.base import CODE_LENGTH, EVERYONE, ExactField, Register


class CertificatePool(Register):
    seen_by = EVERYONE

    certificate = models.OneToOneField(
        Asset, models.PROTECT, verbose_name=_("certificate"), primary_key=True, related_name="+"
    )
    assets = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("takes"))

    class Meta:
        ordering = ["certificate_id"]
        verbose_name, verbose_name_plural = _("pool of general collateral"), _("pools of general collateral")

    def __str__(self) -> str:
        return self.certificate_id


class _OfContributor(Register):
    seen_by = ("account__member",)

    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    certificate = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("certificate"), related_name="+")

    class Meta:
        abstract = True


class PoolHolding(_OfContributor):
    """It counts in no limit: its certificates do."""

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    held = ExactField(_("held"))

    class Meta:
        ordering = ["account_id", "certificate_id", "asset_id"]
        verbose_name, verbose_name_plural = _("holding in a pool"), _("holdings in pools")
        constraints = [
            models.UniqueConstraint(name="one_pool_holding", fields=["account", "certificate", "asset"]),
            models.CheckConstraint(name="a_pool_holding_holds_something", condition=models.Q(held__gt=0)),
        ]


class CertificateIssue(_OfContributor):
    """All that is out against one account's holdings, whoever has them now."""

    issued = ExactField(_("issued"))
    # Those that it had to give up while they were lent.
    owed = ExactField(_("owed"), default=0)
    owed_on = models.DateField(_("value date"), null=True)

    class Meta:
        ordering = ["account_id", "certificate_id"]
        verbose_name, verbose_name_plural = _("issue of certificates"), _("issues of certificates")
        constraints = [models.UniqueConstraint(name="one_certificate_issue", fields=["account", "certificate"])]
