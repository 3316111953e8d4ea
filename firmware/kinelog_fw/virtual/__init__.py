"""A board made of software, on which the unchanged firmware runs. `kinelog.virtual` drives it."""
