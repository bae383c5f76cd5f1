"""What differs between machines: Metal, memory, and the check that users run on theirs."""
