"""A member's particulars, its downgrading, the end of a restriction, and the end of its admission."""

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.commands.admission import DowngradeMember, LiftMemberRestriction, RecordParticulars, TerminateMember
from clearing.models import Asset, Member
from clearing.models.labels import AGENCIES, BUSINESSES
from portal.admin.forms.base import CommandForm
from portal.admin.forms.fields import name_field, switch
from portal.form_fields import FigureField


class _OnMember(CommandForm):
    row_term = "member"


class ParticularsForm(_OnMember):
    command = RecordParticulars
    title = _("Record particulars")
    lead = _("They are judged against what its category asks (CR 4.4-4.7).")

    business = forms.ChoiceField(label=_("Kind of firm"), choices=list(BUSINESSES.items()))
    own_funds = FigureField(label=_("Own funds, RUB"), required=False)
    agency = forms.ChoiceField(label=_("Rating agency"), choices=[("", "–"), *AGENCIES.items()], required=False)
    rating = forms.CharField(label=_("Credit rating"), max_length=16, required=False)
    is_parents_rating = switch(_("The rating is its parent's"), _("Of a firm that owns more than half of it."))
    metal_accounts = forms.MultipleChoiceField(
        label=_("Bank accounts in metals"),
        help_text=_("It can then trade no other metal."),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    @classmethod
    def suits(cls, row: Member) -> bool:
        return row.is_clearing and not row.is_provider

    def prepare(self) -> None:
        field, metals = self.fields["metal_accounts"], Asset.objects.filter(kind=Asset.Kind.METAL)
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(each.code, each.code) for each in metals]
        self.start_from(self.row)
        if not self.row.business:  # so far it could trade them all
            self.initial["metal_accounts"] = [each.code for each in metals]


class DowngradeForm(_OnMember):
    command = DowngradeMember
    title = button = _("Downgrade to C")
    lead = _("Its open offers are cancelled, and each new one needs full cover. Its positions stand.")
    done = _("{member} is in category C.")
    is_drastic = True

    reason = name_field(_("Reason"), required=True)

    @classmethod
    def suits(cls, row: Member) -> bool:
        return row.usual_category in (Member.Category.B, Member.Category.B2) and not row.is_terminated


class LiftRestrictionForm(_OnMember):
    command = LiftMemberRestriction
    title = button = _("Lift the restriction")
    lead = _("It trades on the usual terms of its category again.")
    done = _("The restriction on {member} is lifted")

    reason = name_field(_("Reason"))

    @classmethod
    def suits(cls, row: Member) -> bool:
        return row.is_restricted


class TerminateForm(_OnMember):
    command = TerminateMember
    title = button = _("Terminate")
    lead = _("It must have nothing left to settle. Its logins can still read its records and take back what is left.")
    done = _("The admission of {member} is terminated")
    is_drastic = True

    reason = name_field(_("Reason"), required=True)

    @classmethod
    def suits(cls, row: Member) -> bool:
        return not row.is_terminated
