"""Questions that the paper leaves open. Nothing here is the paper's."""
