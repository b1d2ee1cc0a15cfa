"""Speed and accuracy, measured side by side. Run `make bench`."""
