"""Finds the runs that the chapters define, and serves, keeps and checks their results."""
