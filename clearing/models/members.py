"""Members, their clients, and the people who sign in."""

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.base import CODE_LENGTH, NAME_LENGTH, ExactField, Register
from clearing.models.labels import ACCESSES, AGENCIES, BUSINESSES, POWER_NAMES, ROLES
from clearing.rules.roles import STRANGER, Caller, Power, Role

LOGIN_LENGTH = 64


class Member(Register):
    """A clearing member has a category. A trading member has none: it runs levels 2 and 3 under one that has.

    A liquidity provider is an outside party. It is kept here because it has an account and settles as a member does.
    """

    class Category(models.TextChoices):
        O = "O", _("O: clears for others too")  # noqa: E741
        B = "B", _("B: itself and its clients")
        B2 = "B2", _("B2: itself and its clients")
        C = "C", _("C: fully covered")
        A = "A", _("A: public body")
        K = "K", _("K: public body")
        PROVIDER = "P", _("Liquidity provider")
        NONE = "", _("Trading member")

    class Status(models.TextChoices):
        APPLICANT = "applicant", _("Applicant")
        ADMITTED = "admitted", _("Admitted")
        SUSPENDED = "suspended", _("Suspended")
        DEFAULTED = "defaulted", _("In default")
        TERMINATED = "terminated", _("Terminated")

    seen_by = ("code",)

    code = models.CharField(_("code"), primary_key=True, max_length=16)
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    category = models.CharField(_("category"), max_length=2, choices=Category, blank=True)
    status = models.CharField(_("status"), max_length=16, choices=Status)
    status_reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)
    tax_number = models.CharField(_("tax number"), max_length=CODE_LENGTH, blank=True)
    # Members that name the same group are taken to fail together. None is shown another's.
    group = models.CharField(_("group of affiliates"), max_length=CODE_LENGTH, blank=True)
    may_cross = models.BooleanField(_("may make cross trades"), default=False)
    is_supplier = models.BooleanField(_("liquidity supplier"), default=False)
    # For all its logins, whatever they were granted (OTC 8.4-8.6).
    suspended_access = ArrayField(
        models.CharField(max_length=16, choices=ACCESSES), verbose_name=_("suspended access"), default=list
    )
    # Of its reports and letters. Each login reads the portal in its own.
    language = models.CharField(_("language of reports and letters"), max_length=8, default="en")
    keeps_quotes = models.BooleanField(_("keeps its quotations when disconnected"), default=False)
    credit_limit = ExactField(_("credit limit, RUB"), null=True)  # a provider's, if it has one (CR 11.2)

    # Its particulars (CR 4.5-4.7). Until its business is recorded, none of them is checked.
    business = models.CharField(_("kind of firm"), max_length=16, choices=BUSINESSES, blank=True)
    own_funds = ExactField(_("own funds, RUB"), null=True)
    agency = models.CharField(_("rating agency"), max_length=16, choices=AGENCIES, blank=True)
    rating = models.CharField(_("credit rating"), max_length=8, blank=True)
    is_parents_rating = models.BooleanField(_("the rating is its parent's"), default=False)
    metal_accounts = ArrayField(
        models.CharField(max_length=CODE_LENGTH), verbose_name=_("bank accounts in metals"), default=list
    )

    is_venue = models.BooleanField(_("outside exchange"), default=False, editable=False)
    # Of two of its orders that would make a cross trade, the older is withdrawn, and not the newer (TR 1.9.10).
    withdraws_older = models.BooleanField(_("withdraws the older of two crossing orders"), default=False)

    # Why it is on full cover (CR 7.4, 7.5), and what lifting that must put back.
    restriction = models.CharField(_("restriction"), max_length=NAME_LENGTH, blank=True)
    former_category = models.CharField(_("former category"), max_length=2, choices=Category, blank=True)
    flagged_before = ArrayField(models.CharField(max_length=2 * CODE_LENGTH), default=list, editable=False)

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("member"), _("members")

    def __str__(self) -> str:
        return self.code

    @property
    def is_clearing(self) -> bool:
        return bool(self.category)

    @property
    def is_provider(self) -> bool:
        return self.category == self.Category.PROVIDER

    @property
    def is_public_body(self) -> bool:
        return self.category in (self.Category.A, self.Category.K)

    @property
    def is_restricted(self) -> bool:
        return bool(self.restriction)

    @property
    def usual_category(self) -> str:
        """The one that it has when it is not restricted."""
        return self.former_category or self.category

    @property
    def pays_into_fund(self) -> bool:
        """CR 7.2 and 7.3. A restriction does not end the duty."""
        return self.usual_category in (self.Category.O, self.Category.B, self.Category.B2)

    @property
    def is_counterparty(self) -> bool:
        """Whether other members may know of it, and name it in an offer."""
        return self.is_clearing and self.is_admitted and not self.is_provider

    @property
    def is_admitted(self) -> bool:
        return self.status == self.Status.ADMITTED

    @property
    def is_defaulted(self) -> bool:
        return self.status == self.Status.DEFAULTED

    @property
    def is_terminated(self) -> bool:
        return self.status == self.Status.TERMINATED

    @property
    def identity(self) -> str:
        """Who it is when it acts for itself; compared with clients' (OTC 11.2.1)."""
        return self.tax_number or f"member {self.code}"


class Client(Register):
    """A member's client, known by the member's own short code (CR 10.9)."""

    seen_by = ("member",)

    key = models.CharField(primary_key=True, max_length=2 * CODE_LENGTH, editable=False)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="clients")
    code = models.CharField(_("code"), max_length=CODE_LENGTH)
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    tax_number = models.CharField(_("tax number"), max_length=CODE_LENGTH, blank=True)
    is_individual = models.BooleanField(_("an individual"), default=False)

    class Meta:
        ordering = ["key"]
        verbose_name, verbose_name_plural = _("client"), _("clients")

    def __str__(self) -> str:
        return self.key

    @staticmethod
    def key_of(member: str, code: str) -> str:
        return f"{member}:{code}"

    @property
    def identity(self) -> str:
        return self.tax_number or self.key


class Login(AbstractBaseUser, Register):
    """A member's employee or, with no member, the house's. Its password is no part of any command."""

    seen_by = ("member",)

    username = models.CharField(_("login"), primary_key=True, max_length=LOGIN_LENGTH)
    name = models.CharField(_("name"), max_length=NAME_LENGTH, blank=True)
    member = models.ForeignKey(
        Member, models.PROTECT, verbose_name=_("member"), null=True, blank=True, related_name="logins"
    )
    roles = ArrayField(models.CharField(max_length=16, choices=ROLES), verbose_name=_("roles"))
    withheld = ArrayField(
        models.CharField(max_length=16, choices=POWER_NAMES), verbose_name=_("powers withheld"), default=list
    )
    # It is limited to these and to those below them; none means all.
    accounts = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("accounts"), default=list)
    accounts_since = models.BigIntegerField(default=0, editable=False)  # the journal number that last set them
    is_active = models.BooleanField(_("active"), default=True)
    access = models.JSONField(_("access"), default=dict)  # the instruments of each way of trading
    deal_cap = ExactField(_("largest deal, RUB"), null=True)
    email = models.EmailField(_("e-mail"), blank=True)
    # The addresses and networks that it may come from; none means any (TR 1.22.2.6).
    addresses = ArrayField(models.CharField(max_length=43), verbose_name=_("allowed addresses"), default=list)
    # Like the password it is the person's own, and no command sets it. Empty means the browser's.
    language = models.CharField(_("language"), max_length=8, blank=True)

    USERNAME_FIELD = "username"

    objects = BaseUserManager()

    class Meta:
        ordering = ["username"]
        verbose_name, verbose_name_plural = _("login"), _("logins")

    @property
    def caller(self) -> Caller:
        if not self.is_active:
            return STRANGER
        access = frozenset((way, code) for way, codes in self.access.items() for code in codes)
        roles, withheld = frozenset(map(Role, self.roles)), frozenset(map(Power, self.withheld))
        return Caller(self.username, self.member_id, roles, access, self.deal_cap, withheld, frozenset(self.accounts))

    @property
    def is_staff(self) -> bool:
        return self.caller.is_house

    @property
    def role_names(self) -> str:
        return ", ".join(str(ROLES[role]) for role in self.roles)
