"""The built-in studies, and the papers' tables that their examples use."""

import spillrisk  # noqa: F401  Its import hook keeps the released paths here working.
