from django.urls import path

from exchange.views import exports, uploads

urlpatterns = [
    path("import/", uploads.import_file, name="import"),
    path("observations/", uploads.observations, name="observations"),
    path("export/<slug:table>/", exports.export_table, name="export"),
    path("audit/", exports.audit, name="audit"),
    path("audit/package/", exports.package, name="package"),
    path("audit/verify/", exports.verify, name="verify"),
]
