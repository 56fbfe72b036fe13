% Every kernel of a directed graph of 60 nodes, by negation through recursion.
in(X) :- X = 1..60, not out(X).
out(X) :- edge(X, Y), in(Y).
#show in/1.
edge(1,7). edge(1,10). edge(10,1). edge(1,23). edge(23,1). edge(1,33). edge(33,1). edge(2,3).
edge(3,2). edge(2,4). edge(4,2). edge(2,30). edge(30,2). edge(3,10). edge(10,3). edge(3,26).
edge(26,3). edge(3,40). edge(3,42). edge(4,19). edge(19,4). edge(4,32). edge(32,4). edge(4,33).
edge(33,4). edge(4,36). edge(36,4). edge(4,49). edge(49,4). edge(4,57). edge(57,4). edge(5,24).
edge(6,16). edge(16,6). edge(6,19). edge(19,6). edge(6,37). edge(37,6). edge(6,42). edge(42,6).
edge(6,43). edge(43,6). edge(7,18). edge(18,7). edge(7,27). edge(27,7). edge(7,28). edge(28,7).
edge(7,42). edge(7,54). edge(54,7). edge(8,19). edge(19,8). edge(8,23). edge(23,8). edge(8,42).
edge(9,35). edge(10,60). edge(60,10). edge(11,60). edge(60,11). edge(12,22). edge(22,12).
edge(12,42). edge(42,12). edge(12,47). edge(47,12). edge(12,55). edge(55,12). edge(13,23).
edge(23,13). edge(14,29). edge(29,14). edge(14,49). edge(15,23). edge(23,15). edge(15,31).
edge(31,15). edge(15,47). edge(47,15). edge(16,51). edge(51,16). edge(16,58). edge(16,59).
edge(59,16). edge(17,32). edge(32,17). edge(17,35). edge(35,17). edge(17,36). edge(17,38).
edge(38,17). edge(17,55). edge(55,17). edge(17,56). edge(18,33). edge(33,18). edge(18,53).
edge(20,28). edge(28,20). edge(21,28). edge(28,21). edge(21,36). edge(36,21). edge(21,51).
edge(51,21). edge(21,57). edge(57,21). edge(22,28). edge(28,22). edge(22,36). edge(36,22).
edge(22,37). edge(22,41). edge(41,22). edge(22,43). edge(43,22). edge(22,47). edge(47,22).
edge(22,55). edge(55,22). edge(23,27). edge(23,30). edge(30,23). edge(23,32). edge(32,23).
edge(23,42). edge(23,45). edge(45,23). edge(24,53). edge(53,24). edge(24,54). edge(54,24).
edge(25,35). edge(35,25). edge(25,43). edge(43,25). edge(25,47). edge(47,25). edge(25,53).
edge(53,25). edge(26,27). edge(27,26). edge(26,28). edge(28,26). edge(26,52). edge(26,55).
edge(55,26). edge(27,51). edge(27,54). edge(28,42). edge(42,28). edge(29,35). edge(35,29).
edge(29,46). edge(29,48). edge(48,29). edge(29,59). edge(59,29). edge(30,50). edge(50,30).
edge(30,54). edge(54,30). edge(31,40). edge(32,37). edge(37,32). edge(33,54). edge(54,33).
edge(33,56). edge(33,58). edge(58,33). edge(35,46). edge(36,47). edge(47,36). edge(38,50).
edge(50,38). edge(39,56). edge(56,39). edge(40,52). edge(52,40). edge(40,55). edge(55,40).
edge(42,57). edge(57,42). edge(45,47). edge(46,52). edge(52,46). edge(46,53). edge(53,46).
edge(47,49). edge(47,54). edge(54,47). edge(47,60). edge(50,60).
