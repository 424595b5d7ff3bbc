"""Why a form is missing, and why one is there.

`service` answers. `search` finds the paths that break least, in a lexicon that `loose_lexicon` has given
ways round its own limits. `evidence` ranks them, and `causes` and `licences` put them into words.
"""
