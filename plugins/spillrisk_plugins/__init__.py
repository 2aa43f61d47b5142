"""The built-in estimators and sources. The host finds them as it finds any other plugin."""

import spillrisk  # noqa: F401  Its import hook keeps the released paths here working.
