import sys

from downtick.cli import main

sys.exit(main())
