//! Each notation, by example. Whole programs are among the tests of the command line.

use super::language::check;
use super::warnings::{says_nothing, says_once};

#[test]
fn a_bare_name_is_a_call_unless_it_is_a_result() {
    check(&[
        ("void p() { write(1); } void q(void r()) { r; p; } q(p); p", "", "1/1/1"),
        ("void p() { write(1); } procedure q(r) { r; } call q(p);", "", "1"),
        ("int one() { 1 } void -> int get() { one } write(get()());", "", "1"),
    ]);
    says_once("void p() {}\nfunction q() { p; } q();", "", 2, "is not called");
}

#[test]
fn a_mode_covers_its_list_wherever_it_stands() {
    for list in [
        "ref int a, b",
        "var a, b : integer",
        "a, b : in out integer",
        "int a ref, int b by reference",
        "rif int a; valore-risultato int b",
    ] {
        check(&[(
            &format!("procedure p({list}) {{ a = 1; b = 2; }} int x, y; p(x, y); write(x, y);"),
            "",
            "1 2",
        )]);
    }
    for list in ["ref int a, int b", "int &a, b", "ref a, b", "var a : integer, b : integer"] {
        check(&[(
            &format!("procedure p({list}) {{ a = 1; b = 2; }} int x, y; p(x, y); write(x, y);"),
            "",
            "1 0",
        )]);
    }
}

#[test]
fn pseudocode_is_read_as_it_is_meant() {
    check(&[
        ("procedure p\n  print 1\n  print 2\nend p\np\nprint 3", "", "1/2/3"),
        (
            "def f(n):\n  if n in {1, 2}:\n    return 0\n  elif n = 3:\n    return 1\n  return 2\nprint(f(2), f(3), f(4))",
            "",
            "0 1 2",
        ),
        ("int s; for i := 5 downto 1 do s += i; for j in 1..2 do s++; write(s);", "", "17"),
        ("int n; do { n++; } until (n == 3); write(n);", "", "3"),
        (
            "int n = 0; while n < 3 do n++; if n = 2 then write(0); write(n) else write(9) fi od",
            "",
            "9/0/2/9",
        ),
        ("int done; int n; do { n++; } while (n < 3); write(n);", "", "3"),
        ("int fi = 3; int x = 1; if x == 1 then write(fi); if x == 2 then write(0);", "", "3"),
        ("do { } while (false); do { goto done; } while (true); done: write(5);", "", "5"),
        ("bool done = false; do { done = true; } while (!done); write(1);", "", "1"),
        ("global x = 3\nprocedure p\nbegin\n  local y = x * 2\n  print y\nend\np", "", "6"),
        (
            "exception E;\nprocedure p is begin raise E; end p;\nbegin p; exception when E => put_line(\"1\"); end;",
            "",
            "1",
        ),
        (
            "struct P { int x; }; struct P mod(struct P p) { return p; } short s = 40000; printf(\"%d\\n\", s);",
            "",
            "-25536",
        ),
        ("int n; repeat n++; until n = 3; write(n);", "", "3"),
        ("outer: for (int i = 0; ; i++) while (true) { write(i); break outer; }", "", "0"),
        ("procedure p\n  print 1\n    print 2", "", "error: starts no block"),
    ]);
}

#[test]
fn a_program_that_only_declares_starts_at_its_last_procedure() {
    check(&[
        ("int main() { static int i = 3; if (--i) { main(); write(i); } }", "", "0/0"),
        ("procedure Top is begin Put(1); end;", "", "1"),
    ]);
    says_once("void p() {}\nvoid q() { p(); }", "", 2, "run as the main program");
}

#[test]
fn a_hidden_variable_can_be_named() {
    check(&[
        (
            "int x = 1; void main() { int x = 2; ::x++; { extern int x; x++; } write(x, ::x); }",
            "",
            "2 3",
        ),
        (
            "procedure A is X : Integer := 1; procedure B is X : Integer := 2; begin Put(A.X); end; begin B; end;",
            "",
            "1",
        ),
        (
            "x = 1\ndef f():\n  x = 2\ndef g():\n  global x\n  x = x + 5\nf()\ng()\nprint(x)",
            "",
            "6",
        ),
    ]);
}

#[test]
fn older_and_rarer_forms_of_c_are_read() {
    check(&[
        ("1 int f(a) int a; { return a; }\n2 auto int z = f(1);\n3 write(z);", "", "1"),
        (
            "int m[][2] = {1, 2, 3}; write(m, sizeof(\"ab\"), printf(\"ab\"));",
            "",
            "ab[[1, 2], [3, 0]] 3 2",
        ),
        (
            "int *p = malloc(4); *p = 7; p = realloc(p, 8); p[1] = 8; write(p[0] + p[1]); free(p);",
            "",
            "15",
        ),
        (
            "class A {}; class B : public A {}; B b; try { throw b; } catch (A a) { write(1); }",
            "",
            "1",
        ),
        (
            "type T = struct { int v; T next; }; T a = new T(); T b = a; b.v = 4; write(a.v);",
            "",
            "4",
        ),
    ]);
    says_once("void f(int a) {}\nvoid f(double a) {} f(1);", "", 2, "no overloading");
}

#[test]
fn a_doubtful_reading_is_told() {
    says_once("int x = 1;\nif (x = 2) write(x);", "", 2, "read as a comparison");
    says_once("int x = 1;\nif (x = 2) write(x == 2);", "", 2, "this assigns");
    says_nothing("int x := 1; if (x = 2) write(x);", "");
    says_once("n = 1; write(n);", "", 1, "global variable");
    says_once("{ write(1);", "", 1, "never closed");
    says_once("begin integer i;\ni := 7 / 2; print(i) end", "", 2, "gives a real");
}

#[test]
fn what_block_lacks_is_named() {
    for (text, feature) in [
        ("class A { int n; int get() { return n; } }", "classes with methods"),
        ("vector<int> v;", "templates"),
        ("union u { int a; };", "unions"),
        ("#ifdef A\nint x;\n#endif", "directives"),
        ("int A[2]; for (int x : A) write(x);", "loops over the elements"),
        ("write(2 ^ 3);", "`^` outside C"),
        ("int *p; char *c = (char *) p;", "casts between pointers"),
        ("var s : set of char; begin end.", "`set` types"),
        ("package P is end P; begin null; end;", "packages"),
    ] {
        check(&[(text, "", &format!("error: Block has no {feature}"))]);
    }
}

#[test]
fn macros_that_double_are_refused_with_the_limit() {
    let macros: String =
        (1..40).map(|nth| format!("#define M{nth} M{0} + M{0}\n", nth - 1)).collect();
    check(&[(&format!("{macros}write(M39);"), "", "error: larger than the limit")]);
}

#[test]
fn the_first_number_that_a_compiled_integer_cannot_hold_is_warned_of() {
    let factorial = "int f(int n) { return n < 2 ? 1 :\nn * f(n - 1); }";
    for (text, words) in [
        ("\nprintf(\"%d\", 65536 * 65536);", "32 bits"),
        (&format!("{factorial} cout << f(20) % 10;"), "32 bits"),
        (&format!("{factorial} System.out.println(f(13));"), "32 bits"),
        ("int x = 2147483640; for (int i = 0; i < 99; i++)\nx++; cout << (x > 0);", "32 bits"),
        ("int x = 1; for (int i = 0; i < 40; i++)\nx = x + x; cout << (x > 0);", "32 bits"),
        ("int a = 100000;\nlong b = a * a; cout << b;", "32 bits"),
        ("program P; var n : integer; begin n := 30000;\nn := n + n end.", "16 bits"),
        ("program P; var n : integer; begin n := 32767;\ninc(n) end.", "16 bits"),
        (
            "program P; {$mode objfpc} var n : integer; begin n := 99999;\nn := n * n end.",
            "32 bits",
        ),
    ] {
        says_once(text, "", 2, words);
    }
    for text in [
        &format!("{factorial} write(f(20));"),
        "int a = 100000; cout << 1L * a * a << (long) a * a << -2147483647 - 1;",
        "program P; var n : integer; begin n := 30000; writeln(n + n) end.",
    ] {
        says_nothing(text, "");
    }
}

#[test]
fn narrow_types_neither_change_pseudocode_nor_refuse_a_target_with_effects() {
    check(&[
        ("byte b = 200; short s = 40000; write(b, s);", "", "200 40000"),
        ("unsigned a[2] = {8, 8}; int i; a[i++] /= 2; printf(\"%d %d\\n\", a[0], i);", "", "4 1"),
    ]);
}
