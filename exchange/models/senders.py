"""How fast each login has been acting (TR 1.4.3), and the limits on sponsored ones (TR 1.25.5)."""

from dataclasses import fields
from datetime import date

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Login, Member, sql
from clearing.models.base import CODE_LENGTH, ExactField, Register
from clearing.models.members import LOGIN_LENGTH
from clearing.rules.calendars import business_date
from exchange.rules.sponsors import SponsorLimits


class Pace(Register):
    """It is changed under the lock of its login's member."""

    seen_by = ("login__member",)

    login = models.OneToOneField(
        Login, models.DO_NOTHING, verbose_name=_("login"), primary_key=True, db_constraint=False, related_name="+"
    )
    second = models.DateTimeField()
    in_second = models.PositiveIntegerField(default=0)
    period_from = models.DateTimeField()
    actions = models.PositiveIntegerField(default=0)
    errors = models.PositiveIntegerField(default=0)
    suspended_at = models.DateTimeField(_("suspended"), null=True)  # the last time
    is_suspended = models.BooleanField(default=False)
    is_repeated = models.BooleanField(_("again that day"), default=False)

    class Meta:
        ordering = ["login_id"]

    def is_suspended_on(self, today: date) -> bool:
        """Until the exchange lifts it. The second of a day lasts to the day's end."""
        is_over = self.is_repeated and self.suspended_at and business_date(self.suspended_at) < today
        return self.is_suspended and not is_over


SAVE_PACES = sql.upsert(Pace, "login_id", [each.attname for each in Pace._meta.concrete_fields][1:])


class Sponsorship(Register):
    seen_by = ("member",)

    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="+")
    code = models.CharField(_("code"), max_length=CODE_LENGTH)
    logins = ArrayField(models.CharField(max_length=LOGIN_LENGTH), verbose_name=_("logins"))
    modes = ArrayField(models.CharField(max_length=16), verbose_name=_("modes"))
    assets = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("assets"))
    trade_accounts = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("trade accounts"))
    price_variance = ExactField(_("Distance from the current price, %"), null=True)
    order_lots = models.BigIntegerField(_("Lots in an order"), null=True)
    order_value = ExactField(_("Value of an order, RUB"), null=True)
    market_lots = models.BigIntegerField(_("Lots in a market order"), null=True)
    market_value = ExactField(_("Value of a market order, RUB"), null=True)
    day_orders = models.BigIntegerField(_("Orders in a day"), null=True)
    day_value = ExactField(_("Value of a day's orders, RUB"), null=True)
    position = ExactField(_("Position in one asset"), null=True)
    net_value = ExactField(_("Net position, RUB"), null=True)
    actions_a_second = models.BigIntegerField(_("Actions a second"), null=True)

    TERMS = tuple(each.name for each in fields(SponsorLimits))

    class Meta:
        ordering = ["member_id", "code"]
        verbose_name = verbose_name_plural = _("sponsored access")
        constraints = [models.UniqueConstraint(name="one_sponsorship", fields=["member", "code"])]

    @property
    def limits(self) -> SponsorLimits:
        return SponsorLimits(**{name: getattr(self, name) for name in self.TERMS})
