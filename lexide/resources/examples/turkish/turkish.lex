; The main lexicon file. The entries themselves are in the files named at the end.
;
; Every entry belongs to a sublexicon, and names the alternation that may follow it.
; An alternation is a list of sublexicons. A word starts in INITIAL and ends at #.
;
; These lists only put the suffixes in order. They would let a noun take a tense;
; it is the word grammar, turkish.grm, that says which morphemes go together.

ALTERNATION Root         NOUN VERB
ALTERNATION AfterStem    DERIV PLURAL POSS CASE NEG TENSE FINAL
ALTERNATION AfterPlural  POSS CASE FINAL
ALTERNATION AfterPoss    CASE FINAL
ALTERNATION AfterNeg     TENSE
ALTERNATION AfterTense   PERSON

; The names that may stand in a features field. The word grammar says what they mean.

FEATURES noun-to-noun noun-to-verb verb-to-noun
         plain-form n-form
         acc dat loc abl gen ins
         past evidential progressive future aorist
         aorist-ar aorist-ir affirmative negative
         short-endings long-endings
         1 2 3 not-1 sg pl

; The codes that mark the fields of an entry.

FIELDCODE lf   U    ; the lexical form
FIELDCODE lx   L    ; its sublexicon
FIELDCODE alt  A    ; the alternation that may follow
FIELDCODE fea  F    ; features
FIELDCODE gl   G    ; gloss

INCLUDE nouns.lex
INCLUDE verbs.lex
INCLUDE suffixes.lex

END
