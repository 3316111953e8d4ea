"""Talking to a logger: its port, the link, the plan of a wear, and its status."""
