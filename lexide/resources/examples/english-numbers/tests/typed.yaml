# The names as people type them. numbers.cmp tests the Lextools stages alone.
Tests:
  With spaces:
    "101": one hundred and one
    "21": twenty-one
    $2.5 million: two point five million dollars
