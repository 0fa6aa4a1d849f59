"""The demo: a simulated market in which one person can try everything. It acts only through real commands."""
