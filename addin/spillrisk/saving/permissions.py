"""Who may read a file that we write: whoever could read the one that it replaces, and its sources."""

import sys

if sys.platform == "win32":
    from spillrisk.saving.windows_permissions import inherit, restrict
else:
    from spillrisk.saving.posix_permissions import inherit, restrict

__all__ = ["inherit", "restrict"]
