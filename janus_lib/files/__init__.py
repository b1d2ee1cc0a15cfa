"""Runs on disk, the result store, and particle files in and out."""
