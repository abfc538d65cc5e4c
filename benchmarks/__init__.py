"""The plain NumPy baseline, and timings beside it. Run them with `make bench`."""
