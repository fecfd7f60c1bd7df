#!/bin/sh
# Installs muscleinput for this user. From a file manager, it opens a terminal to show its progress.
here=$(cd "$(dirname "$0")" && pwd) || exit 1

if [ ! -t 1 ] && [ $# -eq 0 ] && [ -n "$DISPLAY$WAYLAND_DISPLAY" ]; then
    for terminal in "gnome-terminal --" "ptyxis --" "konsole -e" "xfce4-terminal -x" "x-terminal-emulator -e" \
        "foot --" "alacritty -e" "kitty --" "xterm -e"; do
        command -v "${terminal% *}" >/dev/null && exec $terminal sh "$here/install-linux.sh" --wait
    done
fi

# The system's own Python comes first: the system's PyGObject fits it.
for python in /usr/bin/python3 python3; do
    "$python" -c 'import sys, venv; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
done
command -v "$python" >/dev/null && exec "$python" "$here/install.py" "$@"
echo "muscleinput needs Python 3.11 or later. Install your system's python3 package, then run this again." >&2
[ -t 0 ] && read -r _
exit 1
