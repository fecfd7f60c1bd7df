"""A network namespace with loopback alone, since LSL and other discovery protocols broadcast."""

import ctypes
import os
import socket
import struct
import sys
from pathlib import Path

CLONE_NEWUSER, CLONE_NEWNET = 0x10000000, 0x40000000
SIOCSIFFLAGS, IFF_UP = 0x8914, 1

LSL_CONFIG = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
[log]
level = -2
"""


def is_isolated():
    if sys.platform != "linux":
        return False
    # A new namespace can hold unconfigured tunnel devices, so look at routes and addresses, not at device names.
    routed = [line.split()[0] for line in Path("/proc/self/net/route").read_text().splitlines()[1:]]
    ipv6 = Path("/proc/self/net/if_inet6")
    addressed = [line.split()[-1] for line in ipv6.read_text().splitlines()] if ipv6.exists() else []
    return set(routed + addressed) <= {"lo"}


def isolate():
    """Move this process, and so its children, into a new namespace, where the system allows it."""
    if sys.platform != "linux":
        return
    if _unshare(CLONE_NEWNET) or (_works_in_a_child(_unshare_as_user) and _unshare_as_user()):
        _raise_loopback()


def _unshare(flags):
    return ctypes.CDLL(None).unshare(flags) == 0


def _unshare_as_user():
    user, group = os.getuid(), os.getgid()
    if not _unshare(CLONE_NEWUSER | CLONE_NEWNET):
        return False
    Path("/proc/self/setgroups").write_text("deny")
    Path("/proc/self/uid_map").write_text(f"{user} {user} 1")
    Path("/proc/self/gid_map").write_text(f"{group} {group} 1")
    return True


def _works_in_a_child(enter):
    """Some systems grant the namespace but no rights in it, and there is no way back out: so try it first."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    status = 1
    try:
        if enter():
            _raise_loopback()
            status = 0
    finally:
        os._exit(status)


def _raise_loopback():
    import fcntl  # not on Windows

    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as control:
        fcntl.ioctl(control, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
