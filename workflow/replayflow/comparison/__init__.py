"""The same data under different methods."""
