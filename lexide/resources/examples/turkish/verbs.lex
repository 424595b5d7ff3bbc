; Verb roots.
;
; Most roots of one syllable take the aorist suffix +Ar: yapar, sever.

\lf yap
\lx VERB
\alt AfterStem
\fea aorist-ar
\gl do

\lf bak
\lx VERB
\alt AfterStem
\fea aorist-ar
\gl look

\lf sev
\lx VERB
\alt AfterStem
\fea aorist-ar
\gl love

\lf yaz
\lx VERB
\alt AfterStem
\fea aorist-ar
\gl write

\lf iç
\lx VERB
\alt AfterStem
\fea aorist-ar
\gl drink

\lf koş
\lx VERB
\alt AfterStem
\fea aorist-ar
\gl run

\lf sat
\lx VERB
\alt AfterStem
\fea aorist-ar
\gl sell

\lf gid
\lx VERB
\alt AfterStem
\fea aorist-ar
\gl go

; The others take +Hr: gelir, okur. That is the default in the word grammar, so they need no feature.

\lf gel
\lx VERB
\alt AfterStem
\gl come

\lf al
\lx VERB
\alt AfterStem
\gl take

\lf ver
\lx VERB
\alt AfterStem
\gl give

\lf gör
\lx VERB
\alt AfterStem
\gl see

\lf bul
\lx VERB
\alt AfterStem
\gl find

\lf çalış
\lx VERB
\alt AfterStem
\gl work

\lf konuş
\lx VERB
\alt AfterStem
\gl speak

\lf oku
\lx VERB
\alt AfterStem
\gl read

\lf bekle
\lx VERB
\alt AfterStem
\gl wait

\lf söyle
\lx VERB
\alt AfterStem
\gl say

\lf anla
\lx VERB
\alt AfterStem
\gl understand

\lf oyna
\lx VERB
\alt AfterStem
\gl play

\lf yürü
\lx VERB
\alt AfterStem
\gl walk
