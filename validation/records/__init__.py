"""Our methods set beside real records and other programs. Each module has a TITLE and a section()."""
