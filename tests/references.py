"""Expected values that were computed without the product: see tests/reference/README.md."""

import json
from pathlib import Path


def reference(name):
    return json.loads((Path(__file__).parent / "reference" / f"{name}.json").read_text())
