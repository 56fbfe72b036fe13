% Every Golomb ruler with 8 marks and a length of at most 35.
mark(1, 0).
{ mark(I, 1..35) } = 1 :- I = 2..8.
:- mark(I, P), mark(I + 1, Q), Q <= P.
gap(A, B, Q - P) :- mark(A, P), mark(B, Q), A < B, P < Q.
:- G = 1..35, 2 { gap(A, B, G) }.
#show mark/2.
