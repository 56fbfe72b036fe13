// q still leads to the block that
// was freed through p.
int *p = malloc(sizeof(int));
int *q = p;
*p = 4;
free(p);
write(*q);
