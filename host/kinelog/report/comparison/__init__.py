"""Two recordings side by side, such as before and after a change of treatment."""
