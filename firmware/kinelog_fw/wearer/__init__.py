"""What the wearer feels, sees and presses."""
