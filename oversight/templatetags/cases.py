"""What oversight adds to the registry's pages, which may not import it."""

from typing import Any

from django import template
from django.db.models import Count, Q

from oversight.models import Case
from oversight.views import Cases, severity
from registry.views.listing import table_rows

register = template.Library()
register.filter(severity)


@register.simple_tag
def open_case_counts() -> dict[str, int]:
    return Case.objects.open().aggregate(all=Count("pk"), critical=Count("pk", filter=Q(severity="critical")))


@register.inclusion_tag("oversight/case_table.html")
def cases_of(**filters: Any) -> dict[str, Any]:
    rows = table_rows(Cases.columns, Case.objects.filter(**filters).order_by("-status", "-last_seen"))
    return {"rows": rows, "headings": [{"text": column.heading} for column in Cases.columns]}
