"""Where Excel looks for the add-in and its settings on this computer."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Self

ADDIN_NAME = "spillrisk.xlam"
STORE_PYTHON = (
    "This Python is from the Microsoft Store, and Excel cannot use it. Install Python from python.org, "
    "delete the spillrisk-python folder, and install spillrisk again."
)


@dataclass(frozen=True)
class Machine:
    system: str
    """As `sys.platform` names it."""
    home: Path
    interpreter: Path
    app_data: Path
    """Windows only."""
    base: Path | None = None
    """The folder of the Python that the virtual environment was made from."""

    @classmethod
    def here(cls) -> Self:
        app_data = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
        return cls(sys.platform, Path.home(), Path(sys.executable), Path(app_data), Path(sys.base_prefix))

    @property
    def is_windows(self) -> bool:
        return self.system == "win32"

    @property
    def is_mac(self) -> bool:
        return self.system == "darwin"

    @property
    def has_store_python(self) -> bool:
        """A virtual environment lies in the user's own folder, so only its base shows this."""
        paths = f"{self.interpreter} {self.base}".lower()
        return self.is_windows and ("windowsapps" in paths or "pythonsoftwarefoundation" in paths)

    @property
    def addin(self) -> Path:
        """In the folder whose files Excel opens when it starts."""
        if self.is_windows:
            return self.app_data / "Microsoft" / "Excel" / "XLSTART" / ADDIN_NAME
        office = self.home / "Library" / "Group Containers" / "UBF8T346G9.Office"
        return office / "User Content.localized" / "Startup.localized" / "Excel" / ADDIN_NAME

    @property
    def settings(self) -> Path:
        """Where xlwings' GetConfigFilePath looks. On a Mac, Excel may use its folder without asking."""
        if self.is_windows:
            return self.home / ".spillrisk" / "spillrisk.conf"
        return self.home / "Library" / "Containers" / "com.microsoft.Excel" / "Data" / "spillrisk.conf"

    @property
    def scripts(self) -> Path:
        """macOS only: the folder of the scripts that Excel may run."""
        return self.home / "Library" / "Application Scripts" / "com.microsoft.Excel"

    @property
    def portable_interpreter(self) -> str:
        """The interpreter's path with the home folder as a variable, which xlwings expands.

        That keeps the user's name out of workbooks, and out of a file that VBA reads in a narrow code page.
        """
        if not self.interpreter.is_relative_to(self.home):
            return str(self.interpreter)
        return str(
            Path("%USERPROFILE%" if self.is_windows else "$HOME", self.interpreter.relative_to(self.home))
        )
