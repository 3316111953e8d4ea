"""The report's pictures. They draw what `kinelog.clinical` has measured, and measure nothing."""
