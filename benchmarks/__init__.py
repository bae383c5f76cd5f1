"""Each case runs beside its peer in the same run. Only the ratios count."""
