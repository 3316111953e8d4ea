"""From the sensor's FIFO bytes to record bodies, in fixed point and without allocating. See docs/dsp.md.

Two rules keep the results the same on every port. Python integers stay below 2^30, past which a 32-bit port
allocates. And viper arrays hold signed values plus a bias, because a 64-bit port loads a word unsigned.
"""
