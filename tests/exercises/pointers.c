#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define N 5
#define SQ(x) x*x
#define MAX(a,b) ((a)>(b)?(a):(b))
typedef struct node { int v; struct node *next; } Node;
typedef struct { int x, y; } Point;
enum color { RED, GREEN = 5, BLUE };
struct rect { Point a, b; int tags[2]; };
void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; }
Point move(Point p, int d) { p.x += d; return p; }
Node *push(Node *h, int v) { Node *n = (Node *) malloc(sizeof(Node)); n->v = v; n->next = h; return n; }
int sum(int a[], int n) { int s = 0; for (int *p = a; p < a + n; p++) s += *p; return s; }
int apply(int (*f)(int), int x) { return (*f)(x) + f(x); }
int twice(int x) { return 2 * x; }
int main(void) {
  int a[N] = {1, 2, 3}, m[2][3] = {{1,2,3},{4,5,6}}, i, j;
  swap(&a[0], a + 2);
  printf("%d %d %d\n", a[0], a[2], sum(a, N));
  printf("%d %d\n", SQ(1+2), MAX(3, 4));
  Point p = {1, 2}, q; q = p; q.x = 9; p = move(p, 3);
  printf("%d %d %d\n", p.x, q.x, (int) sizeof(struct rect));
  struct rect r = {{1,2},{3,4},{5,6}}, s = r; int *ip = &s.b.y; s = r; r.tags[1] = 0; *ip = 7;
  printf("%d %d %d\n", s.tags[1], s.b.y, r.b.y);
  Node *h = NULL; for (i = 0; i < 3; i++) h = push(h, i);
  for (Node *n = h; n; n = n->next) printf("%3d|%-3d|%03d ", n->v, n->v, n->v);
  while (h != NULL) { Node *n = h->next; free(h); h = n; }
  for (i = 0, j = 2; i < 2; i++, j--) printf("%d,", m[i][j]);
  printf("\n%d %d %d\n", apply(twice, 3), BLUE, a[0] < a[1]);
  double d = 7 / 2; float f = 7 / 2.0f; int k = 3.9; k *= 1.5;
  printf("%f %.2f %d %5.1f %g %e\n", d, f, k, (double) 7 / 2, 1e6, 12.5);
  char c = 'a', t[20] = "hi", *u = "there"; c += 2; c++;
  strcat(t, " "); strcat(t, u);
  printf("%c %d %s %lu %s|%5s|%%\n", c, c, t, strlen(t), u + 2, "ab");
  while (*u) putchar(*u++ - 32);
  printf("\n%d %d %d %d %x %d\n", 5 & 3, 5 | 3, 1 << 4, ~5 ^ 1, 255, 010);
  switch (k) { case 3: puts("three"); case 4: puts("four"); case 5: puts("five"); break; default: puts("other"); }
  printf("%d %d\n", (int)(sizeof a / sizeof a[0]), -7 / 2 + -7 % 3);
  int **pp = &ip; **pp = 11; printf("%d %d\n", s.b.y, !k + !0);
  int *v = calloc(4, sizeof *v); v[3] = 2; printf("%d %ld\n", v[0] + v[3], &v[4] - v); free(v);
  return 0;
}
