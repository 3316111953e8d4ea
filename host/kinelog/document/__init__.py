"""A content model that knows nothing of Parkinson's, and its two renderers: HTML and PDF."""
