% Every way to place 11 queens, a row in each pass.
{ queen(R, 1..11) } = 1 :- R = 1..11.
:- queen(A, C), queen(B, C), A < B.
:- queen(A, X), queen(B, Y), A < B, B - A = |Y - X|.
