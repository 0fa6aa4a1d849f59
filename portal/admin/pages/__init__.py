"""Each register's columns, search, filters and forms."""
