"""What a new register starts with: the four roles, and two reserved ranges with their event."""

import json
from typing import Any

from django.db import migrations
from django.utils import timezone

from audit import chain

CLERK = ["read_register", "export_register", "keep_register"]
ROLES = {
    "auditor": ["read_register", "export_register"],
    "clerk": CLERK,
    "decision maker": [*CLERK, "decide_exemptions", "void_entries", "import_files"],
    "administrator": [
        *CLERK,
        *["decide_exemptions", "void_entries", "import_files", "reserve_ranges"],
        *["export_personal_data", "erase_personal_data"],
        *[f"{verb}_{model}" for verb in ("view", "add", "change") for model in ("user", "group")],
    ],
}
RANGES = [
    (0x4A8000, 0x4A83FF, "Public data shows old civil and military aircraft in this range."),
    (0x4AEB5B, 0x4AFFFF, "Public data shows military aircraft and towers between 4AEBD3 and 4AFC4C."),
]


def make_roles(apps: Any, schema_editor: Any) -> None:
    # Django makes permissions only after the last migration, too late for the roles.
    from django.contrib.auth.management import create_permissions

    for label in ("auth", "registry"):
        config = apps.get_app_config(label)
        config.models_module = True
        create_permissions(config, apps=apps, verbosity=0)
        config.models_module = None
    permissions = apps.get_model("auth", "Permission").objects
    for name, codenames in ROLES.items():
        role, _ = apps.get_model("auth", "Group").objects.get_or_create(name=name)
        role.permissions.set(permissions.filter(codename__in=codenames))


def reserve_ranges(apps: Any, schema_editor: Any) -> None:
    changes = []
    for first, last, reason in RANGES:
        state = {"first": first, "last": last, "reason": reason, "lifted": False}
        made = apps.get_model("addresses", "ReservedRange").objects.create(**state)
        changes.append({"table": "addresses_reservedrange", "id": made.pk, "before": None, "after": state})
    at = timezone.now()
    event = {
        "previous_hash": chain.GENESIS,
        "seq": "1",
        "at": chain.timestamp(at),
        "actor": "command:migrate",
        "action": "register.created",
        "subject": "ranges",
        "reason": "",
        "changes": json.dumps(changes, separators=(",", ":")),
        "details": "{}",
    }
    digest = chain.digest(event[name] for name in chain.HASHED)
    apps.get_model("audit", "Event").objects.create(**{**event, "at": at, "hash": digest})


class Migration(migrations.Migration):
    dependencies = [
        ("registry", "0001_initial"),
        ("addresses", "0001_initial"),
        ("audit", "0001_initial"),
        ("auth", "0012_alter_user_first_name_max_length"),
        ("contenttypes", "0002_remove_content_type_name"),
    ]
    operations = [migrations.RunPython(make_roles), migrations.RunPython(reserve_ranges)]
