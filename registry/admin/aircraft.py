"""Airframes, their registrations, addresses, equipment and exemptions, and the reserved ranges."""

from typing import Any

from django.contrib import admin
from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from addresses.models import ReservedRange
from registry.admin.base import RecordAdmin, RecordInline, hex_column
from registry.models import AddressAllocation, Aircraft, Equipment, ErasureRecord, Exemption, Ownership, Registration


class RegistrationInline(RecordInline):
    model = Registration
    fields = ["mark", "registered_on", "deregistered_on", "deregistration_reason", "is_voided"]


class AllocationInline(RecordInline):
    model = AddressAllocation
    fields = ["address_hex", "basis", "valid_from", "valid_to", "is_second", "is_voided"]
    address_hex = hex_column("address", _("address"))


class EquipmentInline(RecordInline):
    model = Equipment
    fields = ["kind", "model", "serial_number", "beacon_id", "removed_on", "is_voided"]


class OwnershipInline(RecordInline):
    model = Ownership
    fields = ["owner", "part_owner", "valid_from", "valid_to", "is_voided"]


class ErasureInline(RecordInline):
    model = ErasureRecord
    fields = ["cause", "opened_on", "status", "closed_on", "is_voided"]


@admin.register(Aircraft)
class AircraftAdmin(RecordAdmin):
    list_display = ["aircraft_type", "serial_number", "manufacturer", "year_built", "category", "mtow_kg"]
    list_filter = ["category"]
    search_fields, mark_field = ["search_key"], "registrations__mark"
    inlines = [RegistrationInline, AllocationInline, EquipmentInline, ErasureInline]
    starts, decisions = "register", ["register_airframe", "request_exemption"]

    def related_records(self, record: Aircraft) -> list[Model | None]:
        return [record.latest_registration()]


class StatusFilter(admin.SimpleListFilter):
    title, parameter_name = _("status"), "registered"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, Any]]:
        return [("yes", _("Registered")), ("no", _("Deregistered"))]

    def queryset(self, request: Any, queryset: Any) -> Any:
        return {"yes": queryset.current(), "no": queryset.live().exclude(deregistered_on=None)}.get(self.value() or "")


@admin.register(Registration)
class RegistrationAdmin(RecordAdmin):
    list_display = ["mark", "aircraft", "registered_on", "deregistered_on", "deregistration_reason", "is_voided"]
    list_filter = [StatusFilter, "deregistration_reason", "voided"]
    ordering = ["mark", "registered_on"]
    search_fields, mark_field, address_field = ["aircraft__search_key", "case_number"], "mark", "allocations__address"
    inlines = [AllocationInline, OwnershipInline, ErasureInline]
    starts, decisions = "register", ["deregister", "change_mark", "change_owners"]

    def related_records(self, record: Registration) -> list[Model | None]:
        return [record.aircraft]


@admin.register(AddressAllocation)
class AllocationAdmin(RecordAdmin):
    list_display = ["address_hex", "registration", "aircraft", "basis", "valid_from", "valid_to", "is_voided"]
    list_filter = ["basis", "confirmed", ("valid_to", admin.EmptyFieldListFilter), "voided"]
    list_select_related = ["registration", "aircraft"]
    search_fields, mark_field, address_field = ["aircraft__search_key"], "registration__mark", "address"
    readonly_fields = ["address_hex"]
    decisions = ["confirm_addresses"]
    address_hex = hex_column("address", _("address"))


@admin.register(Equipment)
class EquipmentAdmin(RecordAdmin):
    list_display = ["__str__", "aircraft", "beacon_id", "removed_on", "is_voided"]
    list_filter = ["kind", "voided"]
    search_fields = ["model", "serial_number", "beacon_id", "aircraft__search_key"]
    mark_field = "aircraft__registrations__mark"


@admin.register(Exemption)
class ExemptionAdmin(RecordAdmin):
    list_display = ["case_number", "aircraft", "effect", "standing", "valid_from", "valid_to", "decided_by"]
    list_filter = ["status", "effect", "voided"]
    search_fields, mark_field = ["case_number", "aircraft__search_key"], "aircraft__registrations__mark"
    starts, decisions = "new_exemption", ["grant_exemption", "refuse_exemption", "revoke_exemption"]

    @admin.display(description=_("status"), ordering="status")
    def standing(self, exemption: Exemption) -> str:
        return exemption.standing


@admin.register(ReservedRange)
class ReservedRangeAdmin(RecordAdmin):
    list_display = ["first_hex", "last_hex", "reason", "lifted"]
    list_filter, search_fields = ["lifted"], ["reason"]
    readonly_fields = ["first_hex", "last_hex"]
    starts, decisions = "reserve_range", ["change_range"]
    first_hex, last_hex = hex_column("first", _("first address")), hex_column("last", _("last address"))
