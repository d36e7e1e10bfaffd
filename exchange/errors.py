from collections.abc import Sequence

from django.utils.translation import gettext as _

SHOWN = 100


class UnreadableFile(Exception):
    """The file cannot be used, and nothing was changed. Each problem names its place and its cause."""

    def __init__(self, problems: str | Sequence[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems[:SHOWN])
        if not isinstance(problems, str) and len(problems) > SHOWN:
            self.problems.append(_("… and %(count)s more.") % {"count": len(problems) - SHOWN})
        super().__init__("\n".join(self.problems))
