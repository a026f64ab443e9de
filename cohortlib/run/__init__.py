"""The one loop behind every method: its budget, its best design, its history and its result."""
