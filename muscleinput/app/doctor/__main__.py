"""Run the one check that is named, and print its finding."""

import json
import sys
from dataclasses import asdict

from muscleinput.app.doctor.checks import CHECKS
from muscleinput.app.doctor.examine import Finding
from muscleinput.errors import MuscleInputError


def main(name: str) -> None:
    try:
        finding = Finding(name, True, CHECKS[name].run())
    except MuscleInputError as error:
        finding = Finding(name, False, error.cause, error.remedy)
    print(f"\n{json.dumps(asdict(finding))}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
