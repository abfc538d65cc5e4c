"""The prose pages of the book, and the code that builds it."""

import gc
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent

# Sphinx makes very many small objects, and spends less time if garbage is collected less often.
gc.set_threshold(200_000)

# jsonschema imports this if it can, which takes two seconds in each process. It checks only IRIs,
# and no notebook has one.
sys.modules.setdefault("rfc3987_syntax", None)
