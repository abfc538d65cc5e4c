"""What runs in the Python of a web page, which has only NumPy. `runner.run` is its entry."""
