\ Split a budget of 10^30 among three goods, bought in whole units.
\ Goods x and y are worth more together and z is a rival to both, so the objective is indefinite.
Maximize
 value: 2 x + y + 7 z + [ 6 x * y - 2 x * z - 2 y * z - 2 x^2 + 2 z^2 ] / 2
Subject To
 budget: 3 x + 5 y + 7 z <= 1000000000000000000000000000000
 mix: 2 z - x <= 11
Generals
 x y z
End
