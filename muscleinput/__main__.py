import sys

from muscleinput.app.cli import main

sys.exit(main())
