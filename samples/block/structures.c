// b is a copy of a, and p is not.
struct point { int x, y; };
struct point a = {1, 2};
struct point b = a;
struct point *p = &b;
p->x = 5;
write(a.x, b.x);
