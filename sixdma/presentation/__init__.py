"""Plots, widgets and the command line. Nothing here computes a rate."""
