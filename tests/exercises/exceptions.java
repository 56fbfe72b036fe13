class A extends Exception {}
class B extends A { B(String m) { super(m); } }
public class Main {
  public static void main(String[] args) {
    try { g(); } catch (A e) { System.out.println("B"); } finally { System.out.println("fin"); }
    int[] a = new int[2]; System.out.println(a.length);
    try { int z = 1 / a[0]; } catch (ArithmeticException e) { System.out.println("div"); }
    System.out.println(h());
    try { throw new B("msg"); } catch (Exception e) { System.out.println(e.getMessage()); }
  }
  static int n = 7;
  static void g() throws A { throw new B("x"); }
  static int h() { try { return n; } finally { n = 9; System.out.println("f2"); } }
}
