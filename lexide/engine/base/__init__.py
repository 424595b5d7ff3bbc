"""Text, places, messages, limits and caches: what every other layer stands on."""
