"""`spillrisk excel check` and the Check set-up button."""
