"""From the inputs to a case: its rates, its sizes, its lines and what they can release."""
