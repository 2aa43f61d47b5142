"""Excel's own functions. Each is computed only for arguments on which it is known to match Excel."""
