// The first block leaks when p
// moves on to the second.
int *p = malloc(sizeof(int));
*p = 1;
p = malloc(sizeof(int));
*p = 2;
free(p);
