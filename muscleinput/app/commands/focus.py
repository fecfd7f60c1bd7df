"""`muscleinput focus`"""

import json
from argparse import ArgumentParser, Namespace
from contextlib import closing
from dataclasses import asdict

from muscleinput.app.lifetime import Lifetime
from muscleinput.app.terminal import printable, tell, write_line
from muscleinput.desktop.focus import App, open_focus
from muscleinput.profiles.choice import THIS_OS, Catalog, choose
from muscleinput.profiles.library import Library

LOOK_EVERY = 0.15  # seconds


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--watch", action="store_true", help="go on, and show each change until Ctrl+C")
    parser.add_argument("--json", action="store_true", help="print each answer as a line of JSON")


def run(args: Namespace) -> None:
    library, shown = Library(), None
    told: set[str] = set()
    with Lifetime() as lifetime, closing(open_focus()) as focus:
        focus.start(lambda app: None)
        while True:
            for problem in (focus.reason, *library.catalog.problems.values()):
                if problem and problem not in told:
                    told.add(problem)
                    tell(problem)
            answer = (_as_json if args.json else _as_text)(focus.current(), library.catalog)
            if answer != shown:
                write_line(answer if args.json or shown is None else f"\n{answer}")
                shown = answer
            if not args.watch or lifetime.wait(LOOK_EVERY):
                return
            library.refresh(())


def _as_json(app: App, catalog: Catalog) -> str:
    choice = choose(catalog, app)
    verdict = {"profile": choice.profile.name, "file": str(choice.profile.files[0]), "reason": choice.reason}
    return json.dumps({"app": asdict(app) if app != App() else None, "os": THIS_OS, **verdict})


def _as_text(app: App, catalog: Catalog) -> str:
    choice = choose(catalog, app)
    rows = {
        "App": ", ".join((app.id, *app.other_ids)) or "unknown",
        "Title": app.title,
        "OS": THIS_OS,
        "Profile": f"{choice.profile.name} ({choice.profile.files[0]})",
        "Because": choice.reason,
    }
    return "\n".join(printable(f"{label:8} {' '.join(text.splitlines())}") for label, text in rows.items() if text)
