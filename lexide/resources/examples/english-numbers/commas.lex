# Digits as they are, or with a comma before each group of three.
[digits]+
([digits]?) ([digits]?) [digits] (([<epsilon>] : ,) ([digits]^3))+
