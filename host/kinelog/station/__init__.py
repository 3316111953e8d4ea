"""The dock's local web page: a thin front over `kinelog.device`, `analyze` and the report."""
