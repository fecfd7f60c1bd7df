"""A profile's text before it is saved: what it would mean in its file, and that as plain data for a form."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from muscleinput.common.document import Document, parse_document, read_document
from muscleinput.common.files import shipped
from muscleinput.desktop.focus import App
from muscleinput.errors import ProfileError, did_you_mean
from muscleinput.profiles.actions import ACTIONS, BASE_LAYER, INTERNAL
from muscleinput.profiles.binding import Binding
from muscleinput.profiles.choice import Catalog, choose
from muscleinput.profiles.editing.forms import written_bindings
from muscleinput.profiles.editing.store import Store
from muscleinput.profiles.loader import resolve, shipped_profiles
from muscleinput.profiles.schema import Profile


@dataclass(frozen=True)
class Draft:
    store: Store
    key: str
    text: str
    gestures: Collection[str] = ()

    def load(self) -> Profile:
        """As the library will, once it is saved."""
        document = parse_document(self.text, str(self._path))
        self._check_parent(document)
        return resolve(document, [self._path], self.gestures, [self.store.folder, shipped("mappings")])

    def describe(self, catalog: Catalog) -> dict[str, Any]:
        """Either `profile` or some `mistakes`, each with its line where that is in this text."""
        try:
            profile = self.load()
        except ProfileError as error:
            return {"text": self.text, "profile": None, "mistakes": self._mistakes(error)}
        own = parse_document(self.text, self.key).data
        parents = [(path.stem, read_document(path).data) for path in profile.files[1:]]
        outline = {
            "name": profile.name,
            "app": profile.match.app,
            "title": profile.match.title,
            "lock": profile.lock.enabled,
            "lock_is_detailed": isinstance(own, dict) and isinstance(own.get("lock"), dict),
            "rivals": self._rivals(profile, catalog),
            "layers": [
                {"name": layer, "bindings": self._rows(bindings_in(profile, layer), layer, own, parents)}
                for layer in (BASE_LAYER, *profile.layers)
            ],
        }
        return {"text": self.text, "profile": outline, "mistakes": []}

    @property
    def _path(self) -> Path:
        if self.key not in self.store.own() and self.key in shipped_profiles():
            stored = self.store.read(self.key)
            if stored.text == self.text:
                return stored.path
        return self.store.path(self.key)

    def _check_parent(self, document: Document) -> None:
        """The loader follows any path, and its errors would quote the file that they lead to."""
        parent = document.data.get("extends") if isinstance(document.data, dict) else None
        if not isinstance(parent, str) or not parent.strip():
            return
        files = [*shipped_profiles().values(), *self.store.own().values()]
        named = [path for path in files if parent.strip().lower() in (path.stem.lower(), path.name.lower())]
        where = document.where(("extends",))
        if not named:
            choices = sorted({path.stem.lower() for path in files})
            cause = f"{where}: '{parent[:60]}' is neither in your profiles folder nor shipped"
            raise ProfileError(cause, did_you_mean(parent, choices))
        if any(path.parent == self.store.folder and not self.store.holds(path) for path in named):
            raise ProfileError(f"{where}: '{parent}' leads out of the profiles folder", "Extend another profile.")

    def _mistakes(self, error: ProfileError) -> list[dict[str, Any]]:
        here = re.compile(rf"{re.escape(str(self._path))}:(\d+): (.*)")
        return [
            {"line": int(found[1]), "message": found[2]}
            if (found := here.match(line))
            else {"line": None, "message": line}
            for line in str(error).split("\n")
        ]

    def _rivals(self, profile: Profile, catalog: Catalog) -> list[dict[str, str]]:
        """The apps that it names, but that another profile would get."""
        catalog = replace(catalog, profiles={**catalog.profiles, self.key: profile}, own=catalog.own | {self.key})
        title = " ".join(profile.match.title)
        choices = {app: choose(catalog, App(app.removesuffix(".exe"), title)) for app in profile.match.app}
        return [{"app": app, "name": one.profile.name} for app, one in choices.items() if one.key != self.key]

    def _rows(
        self, bindings: tuple[Binding, ...], layer: str, own: Any, parents: list[tuple[str, Any]]
    ) -> list[dict[str, Any]]:
        written = written_bindings(own, layer)
        inherited = [
            (Binding.model_validate(fields, context={"gestures": self.gestures}), fields, name)
            for name, data in parents
            for fields in written_bindings(data, layer)
        ]
        first_own = len(bindings) - len(written)  # a profile's own come after those that it inherits
        rows = []
        for position, binding in enumerate(bindings):
            if position >= first_own:
                fields = written[position - first_own]
                origin = {"index": position - first_own, "fields": fields, "from": None}
            else:
                fields, name = next((fields, name) for other, fields, name in inherited if other == binding)
                origin = {"index": None, "fields": fields, "from": name}
            meaning = {
                "trigger": binding.trigger,
                "names": binding.chord or binding.sequence or [binding.name],
                "kind": binding.kind,
                "value": binding.value if binding.kind in ACTIONS else fields[binding.kind],  # a plug-in's, as written
                "testable": binding.kind not in INTERNAL,
            }
            rows.append(origin | meaning | {"position": position})
        return rows


def bindings_in(profile: Profile, layer: str) -> tuple[Binding, ...]:
    """A layer's own, without those of the base that show through."""
    return profile.bindings if layer == BASE_LAYER else profile.layers.get(layer, ())
