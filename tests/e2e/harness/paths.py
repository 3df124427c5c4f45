"""Where the programs and the reference material are, and the seed of the random tests."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("EPP2RPP_BUILD") or ROOT / "build").resolve()
GATEWAY = BUILD / "epp2rpp"
SANDBOX = BUILD / "epp2rpp-sandbox"
SEED = os.environ.get("EPP2RPP_SEED", "5730")

_wanted = Path(os.environ.get("EPP2RPP_REFERENCE") or ROOT.parent / "shared").resolve()
REFERENCE = _wanted if (_wanted / "spec/xsd/all.xsd").is_file() else None
NO_REFERENCE = f"no reference material in {_wanted}: set EPP2RPP_REFERENCE"
