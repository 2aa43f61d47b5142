"""The holes of each commodity, their size model, and the release cases that follow."""
