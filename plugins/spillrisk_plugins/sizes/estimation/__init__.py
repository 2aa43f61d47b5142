"""Fit a family to sizes: the likelihood, its maximum, the goodness of fit and draws of the parameters."""
