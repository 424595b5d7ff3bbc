# Each line is a stem and its paradigm. Try `noctis` or `grex` in the Word panel.
# `lemma : stem` gives the dictionary form on the left, and what the endings go on to on the right.

# First declension
(puella : puell)     [decl class=first]    # girl
(porta : port)       [decl class=first]    # gate
(nauta : naut)       [decl class=first]    # sailor

# Second declension
(dominus : domin)    [decl class=second]   # master
(amīcus : amīc)      [decl class=second]   # friend
puer                 [decl class=secondR]  # boy
(ager : agr)         [decl class=secondR]  # field
(magister : magistr) [decl class=secondR]  # teacher
(bellum : bell)      [decl class=secondN]  # war
(templum : templ)    [decl class=secondN]  # temple

# Third declension
(grex : greg)        [decl class=third]    # flock
(dux : duc)          [decl class=third]    # leader
(lapis : lapid)      [decl class=third]    # stone
(virtūs : virtūt)    [decl class=third]    # courage
cōnsul               [decl class=third]    # consul
(nox : noct)         [decl class=thirdI]   # night
(urbs : urb)         [decl class=thirdI]   # city
(ars : art)          [decl class=thirdI]   # skill
(nōmen : nōmin)      [decl class=thirdN]   # name
(flūmen : flūmin)    [decl class=thirdN]   # river

# Fourth declension
(manus : man)        [decl class=fourth]   # hand
(portus : port)      [decl class=fourth]   # harbour

# Fifth declension
(diēs : di)          [decl class=fifth]    # day
(rēs : r)            [decl class=fifth]    # thing
