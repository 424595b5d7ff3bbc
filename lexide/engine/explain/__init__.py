"""Why a form is missing, and why one is there.

`service` answers. `search` finds the paths that break least, in a lexicon that `loose_lexicon` has given
ways round its own limits. `evidence` gathers the `clues` that rank them, and `why_not` and `licences`
put them into words. `conflicts` tries the conflicts between two-level rules on the lexicon.
"""
