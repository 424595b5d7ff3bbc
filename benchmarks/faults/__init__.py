"""Plants single faults in real grammars, and counts how often the first cause given is the fault."""
