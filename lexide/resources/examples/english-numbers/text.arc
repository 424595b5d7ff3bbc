# What can be read. A line is: from this state, to that state, by this expression.
Start     Number    [NUMBER]
Start     Number    (\- : minus [ww]) [NUMBER]
Start     End       [MONEY]
Number    End       % : [ww] per [ww] cent

# A state on a line by itself is one in which the text may end.
Number
End
