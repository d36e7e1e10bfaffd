"""The one table reader: CSV, TSV, XLSX and ODS as people save them. docs/file-formats.md lists the rules."""
