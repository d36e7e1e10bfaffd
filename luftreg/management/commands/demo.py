import secrets
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError

from luftreg import sample
from luftreg.management.commands import serve
from registry.models import Aircraft


class Command(serve.Command):
    help = "Serves a generated sample register, in a database of its own, with an account for each role."
    default_port = 8001

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.LUFTREG_DEMO:
            raise CommandError("The sample register needs a database of its own. Run it as `luftreg demo`.")
        super().handle(*args, **options)

    def prepare(self) -> None:
        accounts, password = sample.accounts(), secrets.token_urlsafe(12)
        if not Aircraft.objects.exists():
            sample.build(accounts)
        for user in accounts.values():
            user.set_password(password)
            user.save()
        self.say(f"This is a sample register, kept in {settings.DATA_DIR}. Nothing in it is real.")
        self.say(f"  Users: {', '.join(user.username for user in accounts.values())}\n  Password: {password}")
