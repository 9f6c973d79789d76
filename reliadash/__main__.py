import sys

from reliadash.cli import main

sys.exit(main())
