"""`python -m compahtui`."""

import sys

from compahtui.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
