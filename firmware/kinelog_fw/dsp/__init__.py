"""From the sensor's FIFO bytes to record bodies, in fixed point and without allocating. See docs/dsp.md.

Two rules keep the results the same on every port. Python integers stay below 2^30, past which a 32-bit port
allocates. And viper arrays hold signed values plus a bias, because a 64-bit port loads a word unsigned.

On the RP2040 a call costs 1,000 to 3,000 cycles, to `min` and `abs` too, so the code of a wake makes few.
It also keeps to 11 words of locals and stack, since MicroPython looks for heap to hold a larger frame.
"""
