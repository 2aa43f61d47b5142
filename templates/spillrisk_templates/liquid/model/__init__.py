"""What the liquid study computes. Each module gives one result, or a few that belong together."""
