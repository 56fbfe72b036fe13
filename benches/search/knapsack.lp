% Every load of 22 items that weighs at most 200 and is worth at least 420.
{ take(I) } :- item(I, _, _).
:- #sum { W, I : take(I), item(I, W, _) } > 200.
:- #sum { V, I : take(I), item(I, _, V) } < 420.
#show take/1.
item(1,32,51). item(2,28,10). item(3,39,34). item(4,36,29). item(5,19,44). item(6,27,19).
item(7,35,46). item(8,32,47). item(9,22,15). item(10,29,30). item(11,23,30). item(12,21,37).
item(13,8,11). item(14,11,26). item(15,39,29). item(16,27,44). item(17,35,43). item(18,35,34).
item(19,37,32). item(20,10,48). item(21,30,38). item(22,8,53).
