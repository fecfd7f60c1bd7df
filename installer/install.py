"""Install or upgrade muscleinput for this user. Needs only Python."""

# Older Pythons must get as far as the message that asks for a newer one: keep the syntax plain.
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
    from installer import bootstrap

    if sys.version_info < bootstrap.OLDEST_PYTHON:
        try:
            sys.exit(bootstrap.hand_over([bootstrap.newer_python(), __file__, *sys.argv[1:]]))
        except bootstrap.SetupError as error:
            sys.exit(str(error))

    from installer.cli import main

    sys.exit(main(sys.argv[1:]))
