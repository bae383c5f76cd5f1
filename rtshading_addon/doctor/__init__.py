"""Check This Machine: tries each feature where its result is known, and writes a report."""
