"""A stand-in for winreg, with the errors and access rights that its documentation gives."""

from contextlib import nullcontext


class Registry:
    HKEY_CURRENT_USER, KEY_READ, KEY_SET_VALUE = "HKCU", 0x20019, 0x2
    REG_SZ, REG_EXPAND_SZ, REG_BINARY, REG_DWORD = 1, 2, 3, 4

    def __init__(self):
        self.keys = {}  # path: {name: (value, kind)}

    def OpenKey(self, root, path, reserved=0, access=KEY_READ):
        assert root == self.HKEY_CURRENT_USER
        return nullcontext((_found(self.keys, path), access))

    def CreateKey(self, root, path):
        self.keys.setdefault(path, {})
        return self.OpenKey(root, path, 0, self.KEY_READ | self.KEY_SET_VALUE)

    def DeleteKey(self, root, path):
        self.OpenKey(root, path)
        del self.keys[path]

    def QueryValueEx(self, key, name):
        return _found(key[0], name)

    def SetValueEx(self, key, name, reserved, kind, value):
        assert isinstance(value, {self.REG_DWORD: int, self.REG_BINARY: bytes}.get(kind, str))
        self._writable(key)[name] = (value, kind)

    def DeleteValue(self, key, name):
        _found(self._writable(key), name)
        del key[0][name]

    def _writable(self, key):
        if not key[1] & self.KEY_SET_VALUE:
            raise PermissionError(5, "Access is denied")
        return key[0]


def _found(mapping, name):
    if name not in mapping:
        raise FileNotFoundError(2, "The system cannot find the file specified")
    return mapping[name]
