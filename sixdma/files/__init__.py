"""Paths and scenarios from elsewhere: tables, TOML files and Sionna RT."""
