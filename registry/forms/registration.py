"""Registering, deregistering, changing a mark, and mending mistakes in those."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from registry import roles, workflows
from registry.countries import country_names
from registry.forms import parts
from registry.forms.base import Decision, Rows, case_number, day, field_of, reason
from registry.models import Aircraft, ErasureRecord, Registration
from registry.workflows.airframe import DETAILS
from registry.workflows.correction import REGISTRATION_TEXTS

OTHER_ADDRESS = _("Another address than the mark’s own (§4, §6, exemption)")


class MassField(forms.DecimalField):
    def to_python(self, value: Any) -> Any:
        return super().to_python("".join(value.split()) if isinstance(value, str) else value)  # 1 100,5


def airframe_fields() -> dict[str, forms.Field]:
    fields = {name: field_of(Aircraft, name) for name in DETAILS}
    fields["mtow_kg"] = field_of(Aircraft, "mtow_kg", form_class=MassField, localize=True)
    return fields


def country_field(current: str = "") -> forms.ChoiceField:
    former = [(current, current)] if current and current not in country_names() else []
    choices = [("", "–"), *former, *country_names().items()]
    return forms.ChoiceField(label=_("Exported to"), choices=choices, required=False)


class Register(parts.NamesOwners, Decision[Any]):
    name = "register"
    title = _("Register an aircraft")
    intro = _("An airframe that has been registered before is recognised by its type and serial number.")
    folded = {
        _("More about the aircraft"): [
            *(n for n in DETAILS if n not in ("aircraft_type", "serial_number")),
            "distinct",
        ],
        _("More owners"): parts.owner_names(2, 3),
        OTHER_ADDRESS: parts.ADDRESS_FIELDS,
    }

    mark = parts.mark_field(_("Mark"))

    def prepare(self) -> None:
        if not self.record:
            self.fields |= airframe_fields()
            label = _("This is another airframe than the one on file with this type and serial number")
            self.fields["distinct"] = forms.BooleanField(label=label, required=False)
        self.fields |= {"on": day(_("Registered on")), "case_number": case_number()}
        for number, label in enumerate([_("Owner"), _("Second owner"), _("Third owner")], 1):
            self.fields |= parts.owner_fields(number, label)
        self.fields |= parts.address_fields()
        self.initial = parts.address_initial(self.record) | dict(self.initial)

    def decide(self, acknowledged: Collection[str]) -> Registration:
        return workflows.register_aircraft(
            self.user,
            self.record or Aircraft(**self.given(*DETAILS)),
            choice=parts.choice_in(self.cleaned_data),
            owners=self.owners(),
            distinct=self.cleaned_data.get("distinct", False),
            acknowledged=acknowledged,
            **self.given("mark", "on", "case_number"),
        )

    def consequences(self, result: Registration) -> Rows:
        former = ", ".join(map(str, result.aircraft.registrations.live().exclude(pk=result.pk).latest_first()))
        returning: Rows = [(_("Returning airframe, formerly"), former)] if former else []
        return returning + parts.address_rows(result.last_allocation)


class RegisterAirframe(Register):
    name = "register_airframe"
    title = _("Register this airframe")
    intro = _("It keeps its history, and takes its own address back if it gets its old mark.")
    model = Aircraft

    @staticmethod
    def offered(record: Aircraft) -> bool:
        return not record.current_registration()


class OnCurrentRegistration(Decision[Registration]):
    model = Registration

    @staticmethod
    def offered(record: Registration) -> bool:
        return record.is_current


class Deregister(OnCurrentRegistration):
    name = "deregister"
    title = _("Deregister")
    intro = _("The address must then be erased from all equipment (§7). Until it is, no other aircraft can get it.")

    on = day(_("Deregistered on"))
    deregistration_reason = field_of(Registration, "deregistration_reason", required=True)

    def prepare(self) -> None:
        self.fields |= {"exported_to": country_field(), "case_number": case_number()}

    def decide(self, acknowledged: Collection[str]) -> ErasureRecord:
        return workflows.deregister_aircraft(
            self.user,
            self.record,
            reason=self.cleaned_data["deregistration_reason"],
            acknowledged=acknowledged,
            **self.given("on", "exported_to", "case_number"),
        )

    def consequences(self, result: ErasureRecord) -> Rows:
        return parts.erasure_rows(self.record.erasure_records)


class ChangeMark(OnCurrentRegistration):
    name = "change_mark"
    title = _("Change mark")
    intro = _("An address from before 1 March 2003 stays (§6). Any other is replaced, and must be erased (§7).")
    folded = {OTHER_ADDRESS: parts.ADDRESS_FIELDS}

    mark = parts.mark_field(_("New mark"))
    on = day()
    case_number = case_number()

    def prepare(self) -> None:
        self.fields |= parts.address_fields()
        self.initial = parts.address_initial(self.record.aircraft) | dict(self.initial)

    def decide(self, acknowledged: Collection[str]) -> Registration:
        given = self.given("mark", "on", "case_number")
        choice = parts.choice_in(self.cleaned_data)
        return workflows.change_mark(self.user, self.record, choice=choice, acknowledged=acknowledged, **given)

    def consequences(self, result: Registration) -> Rows:
        return parts.address_rows(result.last_allocation) + parts.erasure_rows(self.record.erasure_records)


class CorrectAircraft(Decision[Aircraft]):
    name = "correct_aircraft"
    title = _("Correct the aircraft’s details")
    model, edits, mends, checked = Aircraft, DETAILS, True, False

    def prepare(self) -> None:
        self.fields |= airframe_fields() | {"reason": reason()}

    def decide(self, acknowledged: Collection[str]) -> Aircraft:
        return workflows.correct_aircraft(self.user, self.record, **self.cleaned_data)


class CorrectRegistration(Decision[Registration]):
    name = "correct_registration"
    title = _("Correct the registration")
    intro = _("If the mark itself is wrong, void the registration and make it again.")
    model, edits, mends = Registration, ("registered_on", "deregistered_on", *REGISTRATION_TEXTS), True

    registered_on = day(_("Registered on"))
    case_number = case_number()

    def prepare(self) -> None:
        if self.record.deregistered_on:
            self.fields |= {
                "deregistered_on": day(_("Deregistered on")),
                "deregistration_reason": field_of(Registration, "deregistration_reason"),
                "exported_to": country_field(self.record.exported_to),
                "deregistration_case_number": field_of(Registration, "deregistration_case_number"),
            }
        self.fields["reason"] = reason()

    def decide(self, acknowledged: Collection[str]) -> Registration:
        return workflows.correct_registration(self.user, self.record, **self.cleaned_data)


class VoidRegistration(Decision[Registration]):
    name = "void_registration"
    title = _("Void the registration")
    intro = _("For a registration or change of mark that should never have been made. It stays in the history.")
    model, permission, mends = Registration, roles.VOID, True

    reason = reason()

    @staticmethod
    def offered(record: Registration) -> bool:
        return record == record.aircraft.latest_registration()

    def decide(self, acknowledged: Collection[str]) -> Registration:
        return workflows.void_registration(self.user, self.record, acknowledged=acknowledged, **self.cleaned_data)

    def consequences(self, result: Registration) -> Rows:
        return [(_("Mark afterwards"), result.aircraft.current_registration() or _("Not registered"))]


class VoidDeregistration(VoidRegistration):
    name = "void_deregistration"
    title = _("Void the deregistration")
    intro = _("The registration and its address go on as if they had never ended.")

    @staticmethod
    def offered(record: Registration) -> bool:
        return not record.is_current and VoidRegistration.offered(record)

    def decide(self, acknowledged: Collection[str]) -> Registration:
        return workflows.void_deregistration(self.user, self.record, acknowledged=acknowledged, **self.cleaned_data)
