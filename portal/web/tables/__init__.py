"""Tables that can be filtered, sorted, paged and exported."""
