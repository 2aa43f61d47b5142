"""Plan what a run writes."""
