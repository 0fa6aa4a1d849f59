"""The routes, by subject. Their addresses, names and fields are a promise to members' programs."""
