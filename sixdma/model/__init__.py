"""The model, equations (1) to (15), in plain NumPy."""
