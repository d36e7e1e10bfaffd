"""Helpers for developing Luftreg. They are not in the wheel."""
