"""The whole firmware on the emulated RP2040: what it costs in cycles, heap and battery."""
