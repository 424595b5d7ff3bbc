"""Child processes that do the slow or dangerous work, and the messages that pass to and from them."""
