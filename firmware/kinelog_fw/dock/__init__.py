"""Answering a host over USB: `link` takes frames, and `dispatch` hands each to its command."""
