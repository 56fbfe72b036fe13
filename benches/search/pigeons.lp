% Ten pigeons do not fit in nine holes.
{ sits(P, 1..9) } = 1 :- P = 1..10.
:- sits(P, H), sits(Q, H), P < Q.
