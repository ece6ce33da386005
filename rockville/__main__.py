"""Lets `python -m rockville` stand for the `rockville` command."""

import sys

from rockville.cli import main

sys.exit(main())
