"""The figures of each report, read from the registers as they stood at its cut."""
