"""Time cells on the treadmill of a figure-eight maze, and bursts at its rewards."""
