"""The algorithms, equations (17) to (37), and the joint solver. One draw at a time."""
