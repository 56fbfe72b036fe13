#include <iostream>
#include <string>
using namespace std;
int g = 1; int A[3];
int& at(int i) { return A[i]; }
struct Oops {};
class Base {}; class Der : public Base {};
int count() { static int n = g * 10; return ++n; }
void f(int n) { if (n == 0) throw 5; if (n == 1) throw Oops(); if (n == 2) throw Der(); throw "text"; }
int main() {
  int x = 1; int &r = x; r += 4; at(1) = 7; at(1)++;
  cout << x << " " << A[1] << " " << (x > 2) << " " << 2.5 * 2 << " " << 1.0 / 3 << endl;
  cout << count() << count() << "\n";
  for (int i = 0; i < 4; i++) {
    try { f(i); } catch (int v) { cout << v; } catch (Oops o) { cout << "o"; } catch (const Base& b) { cout << "b"; } catch (...) { cout << "?"; }
  }
  int *p = new int(3), *q = new int[4]; q[1] = *p; cout << q[1] << std::endl; delete p; delete[] q;
  string s = "ab"; s = s + "c"; s += 'd'; cout << s << s.length() << s[1] << endl;
  bool b = 3; cout << b << endl;
  unsigned u = -1; cout << u << endl;
}
