#!/usr/bin/env python
"""The `kcportal` command, under the name that Django's users know."""

from kcportal.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
