"""The steps of `read_agents`: text, columns, formats, and from rows to a run."""
