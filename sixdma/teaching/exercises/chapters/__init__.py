"""The exercises of each teaching chapter, with their solutions and their usual mistakes."""
