from django.urls import path

from registry.views import address_map, converter, desk, documents, lists, marks, records, search
from registry.views.decision import DecisionView

urlpatterns = [
    path("", desk.desk, name="desk"),
    path("search/", search.search, name="search"),
    path("aircraft/", lists.Registrations.as_view(), name="registrations"),
    path("aircraft/<int:pk>/", records.aircraft, name="aircraft"),
    path("addresses/", lists.Allocations.as_view(), name="allocations"),
    path("addresses/<str:address>/", marks.address, name="address"),
    path("marks/free/", marks.free_marks, name="free_marks"),
    path("marks/preview/", marks.mark_preview, name="mark_preview"),
    path("marks/<str:mark>/", marks.mark, name="mark"),
    path("reservations/", lists.Reservations.as_view(), name="reservations"),
    path("erasures/", lists.Erasures.as_view(), name="erasures"),
    path("erasures/<int:pk>/", records.erasure, name="erasure"),
    path("exemptions/", lists.Exemptions.as_view(), name="exemptions"),
    path("exemptions/<int:pk>/", records.exemption, name="exemption"),
    path("owners/", lists.Owners.as_view(), name="owners"),
    path("owners/<int:pk>/", records.owner, name="owner"),
    path("events/", lists.Events.as_view(), name="events"),
    path("map/", address_map.overview, name="map"),
    path("map/<str:address>/", address_map.region, name="map_region"),
    path("converter/", converter.converter, name="converter"),
    path("documents/<slug:kind>/<int:pk>/", documents.document, name="document"),
    path("do/<slug:name>/", DecisionView.as_view(), name="decision"),
    path("do/<slug:name>/<int:pk>/", DecisionView.as_view(), name="decision"),
]
