"""Sweeps over random draws, their statistics, and their stored results."""
