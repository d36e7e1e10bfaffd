"""Files out: the register and its records as CSV or XLSX, and the auditors' package."""
