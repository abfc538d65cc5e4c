"""The nine schemes, and what is done with one design: solve, rate, check, bound."""
