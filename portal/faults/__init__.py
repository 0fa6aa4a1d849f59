"""The fault run: clients work in a throw-away market while its processes are killed. See docs/faults.md."""
