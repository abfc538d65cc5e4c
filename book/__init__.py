"""The prose pages of the book, and the code that builds it."""
