"""The record, the judgements on it, and the forecast that they give for the plan."""
