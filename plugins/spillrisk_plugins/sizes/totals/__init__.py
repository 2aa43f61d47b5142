"""The largest spill and the total volume of a period, with their confidence limits."""
