"""Keeping users' text from becoming a spreadsheet formula, in a way that can be undone exactly.

A cell begins at the start of a value and, where a spreadsheet splits the file on another separator
than ours, also after a semicolon or a line break.
"""

import re

_RISK = r"(?=[ \t\r]*[=+@-]|['\t\r])"
_UNGUARDED = re.compile(r"(^|[;\n])" + _RISK)
_GUARDED = re.compile(r"(^|[;\n])'" + _RISK)


def guard(text: str) -> str:
    if text[:1].isalnum() and ";" not in text and "\n" not in text:
        return text
    return _UNGUARDED.sub(r"\1'", text)


def unguard(text: str) -> str:
    return _GUARDED.sub(r"\1", text) if "'" in text else text
