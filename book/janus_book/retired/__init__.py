"""Released functions that the book has no more use for. `janus_lib._moved` leads here."""
