"""Our registers and commands as the tables and transactions of the ASTS Bridge (OPS). It has no rule of its own."""
