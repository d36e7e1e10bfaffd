from django.urls import path

from oversight import views

urlpatterns = [
    path("compliance/", views.compliance, name="compliance"),
    path("cases/", views.Cases.as_view(), name="cases"),
    path("cases/<int:pk>/", views.case, name="case"),
]
