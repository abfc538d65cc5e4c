"""The prose pages of the book, and the code that builds it."""

import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent

# jsonschema imports this if it can, which takes two seconds in each process. It checks only IRIs,
# and no notebook has one.
sys.modules.setdefault("rfc3987_syntax", None)
