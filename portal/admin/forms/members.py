"""Members, their admission, and their clients."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.commands.members import AddClient, AddMember, AdmitMember, ChangeMember, RenameClient, SuspendMember
from clearing.models import Client, Member
from clearing.models.base import CODE_LENGTH
from portal.admin.forms.base import ChangeForm, CommandForm
from portal.admin.forms.fields import RowField, code_field, member_code_field, name_field, switch, tax_number_field


class _MemberFields(forms.Form):
    name = name_field(required=True)
    category = forms.ChoiceField(
        label=_("Category"),
        choices=[each for each in Member.Category.choices if each[0] != Member.Category.PROVIDER],
        required=False,
        initial=Member.Category.B,
        help_text=_("A trading member runs accounts under a member of category O."),
    )
    tax_number = tax_number_field(_("It stops one firm from trading with itself through two members."))
    group = forms.CharField(
        label=_("Group of affiliates"),
        max_length=CODE_LENGTH,
        required=False,
        help_text=_("A stress test takes the members of one group to fail together."),
    )
    may_cross = switch(_("May make cross trades"), _("One party on both sides; both members need it (OTC 11)."))
    supplier = switch(
        _("Liquidity supplier"),
        _("Logins that you add from now on may quote in auctions; others apply. Switching it off stops them all."),
    )


class AddMemberForm(_MemberFields, CommandForm):
    command = AddMember
    title, button = _("Add a member"), _("Add the member")
    done = _("{code} is added. Next, open its account and give it a login.")
    field_order = ["code"]

    code = member_code_field(_("Such as ALFA. It cannot be changed later."))
    admitted = switch(_("Admit it now"), _("Otherwise it is an applicant, and cannot trade."), initial=True)


class ChangeMemberForm(_MemberFields, ChangeForm):
    command = ChangeMember

    def prepare(self) -> None:
        self.initial["supplier"] = self.row.is_supplier
        if self.row.is_provider:
            del self.fields["category"], self.fields["supplier"]


class AdmitMemberForm(CommandForm):
    command = AdmitMember
    title = button = _("Admit")
    lead = _("The member may then enter offers and withdraw collateral.")
    done = _("{code} is admitted.")

    @classmethod
    def suits(cls, row: Member) -> bool:
        return not row.is_admitted


class SuspendMemberForm(CommandForm):
    command = SuspendMember
    title = button = _("Suspend")
    lead = _("Its open offers are cancelled, and it can neither offer nor withdraw. What it owes still settles.")
    done = _("{code} is suspended.")
    is_drastic = True

    reason = name_field(_("Reason"), required=True)

    @classmethod
    def suits(cls, row: Member) -> bool:
        return row.is_admitted and not row.is_public_body


class AddClientForm(CommandForm):
    command = AddClient
    title, button = _("Add a client"), _("Add the client")
    done = _("{code} is registered as a client of {member}.")

    member = RowField(Member.objects.exclude(category=Member.Category.PROVIDER), _("Member"))
    code = code_field(_("The member's short code, which its dealers give with an offer (CR 10.9)."))
    name = name_field(required=True)
    tax_number = tax_number_field(_("It says who the client is across members, and cannot be changed later."))
    is_individual = switch(_("An individual"), _("No auction is for an individual (OTC 3.2)."))

    def next_row(self) -> str:
        return Client.key_of(self.cleaned_data["member"], self.cleaned_data["code"])


class RenameClientForm(ChangeForm):
    command = RenameClient

    name = name_field(required=True)

    def terms(self) -> dict[str, Any]:
        return super().terms() | {"member": self.row.member_id, "code": self.row.code}
