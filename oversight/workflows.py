"""Saving findings as cases, and closing them."""

from collections.abc import Collection
from copy import copy
from datetime import date

from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from audit.actors import Actor
from audit.locking import write_lock
from audit.log import log, logged
from audit.models import Event
from oversight.models import Agreement, Case
from oversight.surveillance import Assessment
from registry import roles
from registry.models import AddressAllocation
from registry.refusals import InvalidInput, WrongState
from registry.workflows import AddressChoice, correct_address
from registry.workflows.base import correction, require_permission


def save_assessment(actor: Actor, assessment: Assessment, file_name: str, sha256: str) -> bool:
    """False where this file has been saved before, and nothing is added."""
    require_permission(actor, roles.KEEP)
    subject = f"file:{sha256[:48]}"
    with write_lock():
        if Event.objects.filter(subject=subject).exists():
            return False
        for finding in assessment.findings:
            same = Case.objects.filter(
                kind=finding.kind, address=finding.address, mark=finding.mark, aircraft=finding.aircraft_id
            )
            case = same.order_by("-pk").first()
            if case and not _calls_for_new_case(finding, case):
                case.absorb(finding)
            else:
                case = copy(finding)
            with logged(actor, "case.seen_again" if case.pk else "case.opened", case.subject) as entry:
                entry.details = {"file": file_name}
                entry.save(case)
        for new in assessment.agreements:
            known = Agreement.objects.filter(allocation=new.allocation).first()
            with logged(actor, "address.seen", new.subject) as entry:
                entry.details = {"file": file_name}
                if known:
                    counts = {"count": known.count + new.count, "with_mark": known.with_mark + new.with_mark}
                    entry.save(known, last_seen=max(known.last_seen, new.last_seen), **counts)
                else:
                    entry.save(copy(new))
        log(actor, "observations.saved", subject, file=file_name, sha256=sha256, findings=len(assessment.findings))
    return True


def _calls_for_new_case(finding: Case, case: Case) -> bool:
    """A closed case stays closed, unless the fault is seen after it was fixed, or has become critical."""
    if not case.closed_on:
        return False
    worse = finding.severity == Case.Severity.CRITICAL and case.severity != Case.Severity.CRITICAL
    return worse or (case.status == Case.Status.FIXED and finding.last_seen > case.closed_on)


def close_case(actor: Actor, case: Case, status: str, reason: str) -> Case:
    with correction(actor, roles.KEEP, "case.closed", case, reason) as entry:
        if not case.is_open:
            raise WrongState(_("The case was closed on %(day)s.") % {"day": case.closed_on})
        if status not in (Case.Status.FIXED, Case.Status.DISMISSED):
            raise InvalidInput(_("Say whether the fault is fixed or dismissed."), field="status")
        closing = {"closed_on": localdate(), "closed_by": actor.get_username(), "closing_reason": reason}
        return entry.save(case, status=status, **closing)


def presumed_allocation(case: Case) -> AddressAllocation | None:
    """The presumed address that the observed one could replace."""
    if "presumed" not in case.circumstances.split():
        return None
    presumed = AddressAllocation.objects.live().filter(confirmed=False, address=case.expected_address or 0)
    return presumed.filter(aircraft=case.aircraft_id).order_by("-valid_from").first()


def record_observed_address(
    actor: Actor, case: Case, reason: str, *, assigned_on: date | None = None, acknowledged: Collection[str] = ()
) -> AddressAllocation:
    """Records the observed address under §6 in place of the presumed one, and closes the case."""
    with write_lock():
        close_case(actor, case, Case.Status.FIXED, reason)
        if not (presumed := presumed_allocation(case)):
            raise WrongState(_("The aircraft’s address is no longer presumed. Correct it on the aircraft’s page."))
        choice = AddressChoice("legacy", case.address, assigned_on)
        return correct_address(actor, presumed, choice, reason, acknowledged=acknowledged)
