"""The command line: installs what is missing, starts the servers and runs Django in child processes."""
