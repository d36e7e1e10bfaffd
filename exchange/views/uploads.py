"""Upload, preview, confirm: for register files, address lists and surveillance files."""

from datetime import timedelta
from io import BytesIO

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from audit.chain import digest
from audit.locking import write_lock
from exchange.errors import UnreadableFile
from exchange.imports import Report, import_addresses, import_register
from exchange.models import Upload
from exchange.observations import Tally, read_observations
from exchange.tables.limits import read_limited
from oversight.surveillance import assess
from oversight.views import FINDING_COLUMNS
from oversight.workflows import save_assessment
from registry import roles
from registry.forms.base import day
from registry.views.listing import table_rows

IMPORTS = {"register": import_register, "addresses": import_addresses}
KEPT_FOR = timedelta(hours=12)


class ImportForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("What the file holds"),
        choices=[
            ("register", _("The register: marks, dates, aircraft and owners")),
            ("addresses", _("An address list: marks and their addresses")),
        ],
        initial="register",
        widget=forms.RadioSelect,
    )
    file = forms.FileField(label=_("File"), help_text=_("CSV, TSV, XLSX, XLS or ODS, up to 64 MB."), max_length=255)


class ObservationsForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("aircraft.json, SBS, OpenSky states, the OGN database or a table. Up to 64 MB, gzipped or not."),
        max_length=255,
    )
    day = day(required=False, help_text=_("Only for observations with no time of their own. Empty means today."))


@permission_required(roles.IMPORT, raise_exception=True)
def import_file(request: HttpRequest) -> HttpResponse:
    if "upload" in request.POST:
        return _confirm_import(request)
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if form.is_valid():
        try:
            upload = _received(request, form, kind=form.cleaned_data["kind"])
            report = IMPORTS[upload.kind](request.user, bytes(upload.content), upload.name, dry_run=True)
        except UnreadableFile as error:
            form.add_error("file", forms.ValidationError(error.problems))
        else:
            if report.changed:
                upload.save()
            return _show_report(request, upload, report)
    return render(request, "exchange/upload.html", {"form": form, "title": _("Import a file")})


def _confirm_import(request: HttpRequest) -> HttpResponse:
    with write_lock():
        if not (upload := _waiting(request, list(IMPORTS))):
            return redirect("desk")
        with transaction.atomic():
            report = IMPORTS[upload.kind](request.user, bytes(upload.content), upload.name)
            as_previewed = request.POST.get("expected") == _fingerprint(report)
            transaction.set_rollback(not as_previewed)
        if as_previewed:
            upload.delete()
    return _show_report(request, upload, report, done=as_previewed, moved=not as_previewed)


def _show_report(request: HttpRequest, upload: Upload, report: Report, **context: bool) -> HttpResponse:
    page = {"upload": upload, "report": report, "expected": _fingerprint(report)}
    return render(request, "exchange/import_report.html", page | context)


def _fingerprint(report: Report) -> str:
    return digest([repr((sorted((+report.counts).items()), report.changes, report.notes))])


@permission_required(roles.KEEP, raise_exception=True)
def observations(request: HttpRequest) -> HttpResponse:
    if "upload" in request.POST:
        return _save_observations(request)
    form = ObservationsForm(request.POST, request.FILES) if request.method == "POST" else ObservationsForm()
    if form.is_valid():
        try:
            upload = _received(request, form, kind="observations")
            tally = read_observations(BytesIO(upload.content), form.cleaned_data["day"] or timezone.localdate())
        except UnreadableFile as error:
            form.add_error("file", forms.ValidationError(error.problems))
        else:
            assessment = assess(tally.sightings)
            # What waits for confirmation is the tally, not the file: that has positions in it.
            upload.content = tally.dumps()
            upload.save()
            context = {
                "upload": upload,
                "tally": tally,
                "assessment": assessment,
                "headings": [{"text": column.heading} for column in FINDING_COLUMNS],
                "rows": table_rows(FINDING_COLUMNS, assessment.findings),
            }
            return render(request, "exchange/observations_report.html", context)
    return render(request, "exchange/upload.html", {"form": form, "title": _("Check a surveillance file")})


def _save_observations(request: HttpRequest) -> HttpResponse:
    with write_lock():
        if upload := _waiting(request, ["observations"]):
            sha256, sightings = Tally.loads(bytes(upload.content))
            if save_assessment(request.user, assess(sightings), upload.name, sha256):
                messages.success(request, gettext("The findings are saved as cases."))
            else:
                messages.info(request, gettext("This file has been saved before. Nothing was added."))
            upload.delete()
    return redirect("cases")


def _received(request: HttpRequest, form: forms.Form, kind: str) -> Upload:
    Upload.objects.filter(uploaded_at__lt=timezone.now() - KEPT_FOR).delete()
    file = form.cleaned_data["file"]
    return Upload(username=request.user.get_username(), name=file.name, content=read_limited(file), kind=kind)


def _waiting(request: HttpRequest, kinds: list[str]) -> Upload | None:
    key = request.POST["upload"].replace("\0", "")
    upload = Upload.objects.filter(key=key, kind__in=kinds, username=request.user.get_username()).first()
    if not upload:
        messages.info(request, gettext("That file is no longer waiting. It has been confirmed, or it has expired."))
    return upload
