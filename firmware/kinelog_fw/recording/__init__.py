"""From the sensor to the log on flash, and the state that the log implies."""
