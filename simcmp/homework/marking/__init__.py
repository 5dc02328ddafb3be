"""What a folder remembers of a class, and how marks and adjustments become scores."""
