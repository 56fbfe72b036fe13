% Every way to finish a sudoku with 27 digits given.
{ digit(R, C, 1..9) } = 1 :- R = 0..8, C = 0..8.
box(R, C, R / 3 * 3 + C / 3) :- R = 0..8, C = 0..8.
:- given(R, C, D), digit(R, C, E), D != E.
:- digit(R, A, D), digit(R, B, D), A < B.
:- digit(A, C, D), digit(B, C, D), A < B.
:- digit(R, C, D), digit(S, E, D), R < S, box(R, C, B), box(S, E, B).
#show digit/3.
given(0,7,7). given(0,8,9). given(1,2,2). given(1,3,3). given(1,4,5). given(1,6,4).
given(2,1,8). given(2,5,2). given(2,6,1). given(2,8,5). given(3,2,5). given(4,1,1).
given(4,3,4). given(4,4,3). given(4,8,8). given(5,2,6). given(5,5,9). given(6,0,1).
given(6,5,3). given(7,0,2). given(7,3,5). given(7,6,3). given(7,8,4). given(8,1,6).
given(8,3,9). given(8,6,7). given(8,7,5).
