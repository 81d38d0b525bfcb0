#!/usr/bin/env python
"""Bandclock's commands, and Django's own."""

import sys

from deploy.main import manage

if __name__ == "__main__":
    sys.exit(manage())
