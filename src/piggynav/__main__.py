"""`python -m piggynav` is the `piggynav` command."""

import sys

from piggynav.cli import main

sys.exit(main())
