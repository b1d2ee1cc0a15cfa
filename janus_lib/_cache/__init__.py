"""Finished and half-finished work, kept on disk under a key of everything that made it.

`keys` turns any inputs into a key, and `fingerprint` describes the code among them. `store` holds
results, `cases` those of an ensemble, and `checkpoints` a run that has not ended.
"""
