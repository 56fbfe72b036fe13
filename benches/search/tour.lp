% Every round trip through 18 towns: each picks its successor, and all must be reached.
road(A, B) :- edge(A, B).
road(B, A) :- edge(A, B).
{ next(A, B) : road(A, B) } = 1 :- A = 1..18.
reached(B) :- next(1, B).
reached(B) :- reached(A), next(A, B).
:- next(A, C), next(B, C), A < B.
:- A = 1..18, not reached(A).
#show next/2.
edge(1,3). edge(1,16). edge(2,10). edge(2,12). edge(2,13). edge(2,16). edge(2,18). edge(3,6).
edge(3,7). edge(3,8). edge(3,9). edge(3,10). edge(3,16). edge(4,5). edge(4,7). edge(4,8).
edge(4,10). edge(4,14). edge(4,15). edge(5,11). edge(5,12). edge(5,14). edge(6,9). edge(6,11).
edge(6,18). edge(7,9). edge(7,11). edge(7,13). edge(8,10). edge(8,11). edge(8,12). edge(8,16).
edge(8,17). edge(9,10). edge(9,11). edge(9,13). edge(9,14). edge(10,15). edge(10,16).
edge(11,14). edge(12,13). edge(12,14). edge(12,15). edge(13,18). edge(15,16). edge(16,17).
