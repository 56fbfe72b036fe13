% SEND + MORE = MONEY, by numbering ten letters, of which two are spare.
{ is(L, 1..10) } = 1 :- letter(L).
{ is(L, N) : letter(L) } = 1 :- N = 1..10.
:- is(m, 1).
factor(s, 1000; e, 91; n, -90; d, 1; m, -9000; o, -900; r, 10; y, -1).
:- #sum { F * (N - 1), L : is(L, N), factor(L, F) } != 0.
#show is/2.
letter(s). letter(e). letter(n). letter(d). letter(m). letter(o). letter(r). letter(y).
letter(a). letter(b).
