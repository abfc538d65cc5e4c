"""``python -m sixdma`` is the same as ``sixdma``."""

from sixdma.presentation.cli import main

raise SystemExit(main())
