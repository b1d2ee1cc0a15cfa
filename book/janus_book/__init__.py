"""The book's own material: figure layouts, criteria, stored results and page explorers."""
