"""From a submission's cells to the steps that run, and to the work that a person must see."""
