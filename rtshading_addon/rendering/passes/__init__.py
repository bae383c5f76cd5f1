"""The passes. Each draws one thing into a target."""
