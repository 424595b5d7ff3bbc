"""The Trace panel: how each stage treats the word in hand, with a debugger's controls."""
