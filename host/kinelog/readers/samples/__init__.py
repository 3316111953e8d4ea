"""The steps that every raw format shares, from a reader's stamped samples to evenly spaced blocks."""
