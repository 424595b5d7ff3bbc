; Suffixes. A form of 0 has no letters. With an empty gloss as well, the entry is
; not a morpheme: it only leads from one sublexicon to another.

\lf 0
\lx INITIAL
\alt Root
\gl

\lf 0
\lx FINAL
\alt #
\gl

; Derivation: sütçü "milkman", kitaplık "bookcase", tuzla- "to salt", satıcı "seller".

\lf +CI
\lx DERIV
\alt AfterStem
\fea noun-to-noun
\gl +DEALER

\lf +lIG
\lx DERIV
\alt AfterStem
\fea noun-to-noun
\gl +THING

\lf +lA
\lx DERIV
\alt AfterStem
\fea noun-to-verb
\gl +VBZ

\lf +YIcI
\lx DERIV
\alt AfterStem
\fea verb-to-noun
\gl +AGENT

; Number.

\lf +lAr
\lx PLURAL
\alt AfterPlural
\gl +PL

; Possessors: evim "my house", evi "his or her house".

\lf +Hm
\lx POSS
\alt AfterPoss
\fea 1 sg plain-form
\gl +P1SG

\lf +Hn
\lx POSS
\alt AfterPoss
\fea 2 sg plain-form
\gl +P2SG

\lf +SI
\lx POSS
\alt AfterPoss
\fea 3 sg n-form
\gl +P3SG

\lf +HmIz
\lx POSS
\alt AfterPoss
\fea 1 pl plain-form
\gl +P1PL

\lf +HnIz
\lx POSS
\alt AfterPoss
\fea 2 pl plain-form
\gl +P2PL

; Cases. Four have a second form with n, used after +P3SG: evde, but evinde.

\lf +YI
\lx CASE
\alt #
\fea acc plain-form
\gl +ACC

\lf +nI
\lx CASE
\alt #
\fea acc n-form
\gl +ACC

\lf +YA
\lx CASE
\alt #
\fea dat plain-form
\gl +DAT

\lf +nA
\lx CASE
\alt #
\fea dat n-form
\gl +DAT

\lf +DA
\lx CASE
\alt #
\fea loc plain-form
\gl +LOC

\lf +nDA
\lx CASE
\alt #
\fea loc n-form
\gl +LOC

\lf +DAn
\lx CASE
\alt #
\fea abl plain-form
\gl +ABL

\lf +nDAn
\lx CASE
\alt #
\fea abl n-form
\gl +ABL

\lf +NIn
\lx CASE
\alt #
\fea gen
\gl +GEN

\lf +YlA
\lx CASE
\alt #
\fea ins
\gl +INS

; Negation.

\lf +mA
\lx NEG
\alt AfterNeg
\gl +NEG

; Tenses. The past takes the short person endings, and the others the long ones.

\lf +DI
\lx TENSE
\alt AfterTense
\fea past short-endings
\gl +PAST

\lf +mIş
\lx TENSE
\alt AfterTense
\fea evidential long-endings
\gl +EVID

\lf +Uyor
\lx TENSE
\alt AfterTense
\fea progressive long-endings
\gl +PROG

\lf +YAcAG
\lx TENSE
\alt AfterTense
\fea future long-endings
\gl +FUT

; The aorist has two affirmative forms, and the root chooses between them.

\lf +Ar
\lx TENSE
\alt AfterTense
\fea aorist affirmative aorist-ar long-endings
\gl +AOR

\lf +Hr
\lx TENSE
\alt AfterTense
\fea aorist affirmative aorist-ir long-endings
\gl +AOR

; The negative aorist is z (gelmez), but has no letters in the first person (gelmem, gelmeyiz).

\lf +z
\lx TENSE
\alt AfterTense
\fea aorist negative not-1 long-endings
\gl +AOR

\lf 0
\lx TENSE
\alt AfterTense
\fea aorist negative 1 sg short-endings
\gl +AOR

\lf 0
\lx TENSE
\alt AfterTense
\fea aorist negative 1 pl long-endings
\gl +AOR

; Person endings. The third person is the same in both sets.

\lf +m
\lx PERSON
\alt #
\fea 1 sg short-endings
\gl +1SG

\lf +n
\lx PERSON
\alt #
\fea 2 sg short-endings
\gl +2SG

\lf +k
\lx PERSON
\alt #
\fea 1 pl short-endings
\gl +1PL

\lf +nIz
\lx PERSON
\alt #
\fea 2 pl short-endings
\gl +2PL

\lf +YIm
\lx PERSON
\alt #
\fea 1 sg long-endings
\gl +1SG

\lf +sIn
\lx PERSON
\alt #
\fea 2 sg long-endings
\gl +2SG

\lf +YIz
\lx PERSON
\alt #
\fea 1 pl long-endings
\gl +1PL

\lf +sInIz
\lx PERSON
\alt #
\fea 2 pl long-endings
\gl +2PL

\lf 0
\lx PERSON
\alt #
\fea 3 sg
\gl +3SG

\lf +lAr
\lx PERSON
\alt #
\fea 3 pl
\gl +3PL
