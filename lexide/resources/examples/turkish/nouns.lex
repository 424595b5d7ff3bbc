; Noun roots. To add one, copy an entry and change its form and gloss.
;
; Roots that end in a consonant which never changes.

\lf ev
\lx NOUN
\alt AfterStem
\gl house

\lf el
\lx NOUN
\alt AfterStem
\gl hand

\lf at
\lx NOUN
\alt AfterStem
\gl horse

\lf kız
\lx NOUN
\alt AfterStem
\gl girl

\lf baş
\lx NOUN
\alt AfterStem
\gl head

\lf yol
\lx NOUN
\alt AfterStem
\gl road

\lf okul
\lx NOUN
\alt AfterStem
\gl school

\lf kuş
\lx NOUN
\alt AfterStem
\gl bird

\lf tuz
\lx NOUN
\alt AfterStem
\gl salt

\lf göz
\lx NOUN
\alt AfterStem
\gl eye

\lf gül
\lx NOUN
\alt AfterStem
\gl rose

\lf süt
\lx NOUN
\alt AfterStem
\gl milk

\lf deniz
\lx NOUN
\alt AfterStem
\gl sea

; Roots that end in a vowel, and so bring out the buffer consonants.

\lf araba
\lx NOUN
\alt AfterStem
\gl car

\lf elma
\lx NOUN
\alt AfterStem
\gl apple

\lf oda
\lx NOUN
\alt AfterStem
\gl room

\lf kapı
\lx NOUN
\alt AfterStem
\gl door

\lf kedi
\lx NOUN
\alt AfterStem
\gl cat

\lf pencere
\lx NOUN
\alt AfterStem
\gl window

\lf kutu
\lx NOUN
\alt AfterStem
\gl box

\lf köprü
\lx NOUN
\alt AfterStem
\gl bridge

; Roots with final devoicing are entered with the voiced stop that shows before a vowel:
; kitab for kitap, kitabı. G stands for the k that becomes ğ.

\lf kitab
\lx NOUN
\alt AfterStem
\gl book

\lf dolab
\lx NOUN
\alt AfterStem
\gl cupboard

\lf ağac
\lx NOUN
\alt AfterStem
\gl tree

\lf kanad
\lx NOUN
\alt AfterStem
\gl wing

\lf çocuG
\lx NOUN
\alt AfterStem
\gl child

\lf köpeG
\lx NOUN
\alt AfterStem
\gl dog

\lf balıG
\lx NOUN
\alt AfterStem
\gl fish

\lf ekmeG
\lx NOUN
\alt AfterStem
\gl bread
