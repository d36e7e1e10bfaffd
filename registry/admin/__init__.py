from registry.admin import aircraft, erasure, log, owner  # noqa: F401
