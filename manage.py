#!/usr/bin/env python
"""Runs Luftreg's commands from a checkout; the installed `luftreg` is the same."""

from luftreg.cli import main

if __name__ == "__main__":
    main()
