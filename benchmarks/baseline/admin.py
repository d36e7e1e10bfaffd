from django.contrib import admin
from django.urls import path
from import_export.admin import ImportExportModelAdmin

from benchmarks.baseline.models import Row


@admin.register(Row)
class RowAdmin(ImportExportModelAdmin):
    list_display = ["mark", "aircraft_type", "serial_number", "registered_on", "deregistered_on", "owner_name"]
    search_fields = ["mark", "serial_number", "owner_name"]
    list_per_page = 50


urlpatterns = [path("admin/", admin.site.urls)]
