"""Each maker's own file format."""
