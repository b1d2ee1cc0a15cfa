"""What the book keeps of a run."""
