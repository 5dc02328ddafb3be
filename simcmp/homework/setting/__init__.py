"""Making an assignment from a solved notebook, and amending it after release."""
