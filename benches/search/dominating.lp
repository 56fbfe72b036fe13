% Every set of at most 7 of 36 nodes that has a neighbour of each of the others.
{ guard(1..36) } 7.
seen(X) :- guard(X).
seen(Y) :- guard(X), edge(X, Y).
seen(X) :- guard(Y), edge(X, Y).
:- X = 1..36, not seen(X).
#show guard/1.
edge(1,13). edge(1,14). edge(1,15). edge(1,23). edge(1,24). edge(1,33). edge(2,3). edge(2,4).
edge(2,8). edge(2,9). edge(2,15). edge(2,26). edge(2,29). edge(2,31). edge(2,36). edge(3,5).
edge(3,21). edge(3,24). edge(4,5). edge(4,14). edge(4,18). edge(4,26). edge(4,27). edge(4,29).
edge(5,6). edge(5,14). edge(5,23). edge(5,34). edge(6,8). edge(6,12). edge(6,33). edge(6,35).
edge(7,18). edge(7,19). edge(7,34). edge(8,11). edge(8,15). edge(8,27). edge(8,29). edge(8,33).
edge(8,34). edge(9,14). edge(9,30). edge(9,32). edge(9,34). edge(10,11). edge(10,12).
edge(10,23). edge(10,26). edge(10,27). edge(10,32). edge(10,34). edge(11,17). edge(11,19).
edge(11,24). edge(12,14). edge(12,15). edge(12,16). edge(12,24). edge(13,15). edge(13,16).
edge(13,21). edge(13,33). edge(13,35). edge(14,30). edge(14,33). edge(15,22). edge(15,23).
edge(15,33). edge(16,27). edge(17,21). edge(17,22). edge(17,28). edge(18,24). edge(18,25).
edge(18,31). edge(19,20). edge(19,23). edge(19,32). edge(20,30). edge(21,28). edge(21,35).
edge(21,36). edge(22,24). edge(22,27). edge(22,30). edge(23,28). edge(23,31). edge(24,28).
edge(24,32). edge(24,34). edge(25,31). edge(25,34). edge(27,28). edge(28,33).
