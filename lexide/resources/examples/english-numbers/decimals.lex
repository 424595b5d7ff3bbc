# The point is a word, and the digits after it are read one by one.
(. : [ww] point) (([<epsilon>] : [ww]) [digits])+
