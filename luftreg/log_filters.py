import logging


class BriefRefusals(logging.Filter):
    """A refused request is one line in the server's log. Only a fault needs its traceback."""

    def filter(self, record: logging.LogRecord) -> bool:
        if getattr(record, "status_code", 500) < 500:
            record.exc_info = None
        return True
