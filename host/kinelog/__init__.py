"""An open Parkinson's movement logger."""
