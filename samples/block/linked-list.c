// The list is built at its front,
// and freed from there.
struct node {
  int v;
  struct node *next;
};
struct node *top = NULL, *n;
for (int i = 1; i <= 2; i++) {
  n = malloc(sizeof(struct node));
  n->v = i;
  n->next = top;
  top = n;
}
while (top != NULL) {
  n = top;
  top = n->next;
  printf("%d\n", n->v);
  free(n);
}
