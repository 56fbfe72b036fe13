//! Pointers, structures, and blocks that a program frees or loses.

use super::finished;
use super::language::check;
use super::warnings::{says_nothing, says_once};
use crate::frames::settings::Settings;
use crate::timeline::Machine as _;

const NODE: &str = "struct node { int v; struct node *next; };";

#[test]
fn what_c_leaves_undefined_stops_the_run() {
    check(&[
        ("int A[2]; int *p = A + 2; write(*p);", "", "error: index 2 is out of bounds"),
        (
            "int A[2]; int *p = A - 1; write(p[1]); write(*p);",
            "",
            "error: index -1 is out of bounds",
        ),
        ("int x; int *p = &x + 1;", "", "error: leaves its variable"),
        ("int A[2], B[2]; int *p = A, *q = B; write(p - q);", "", "error: leaves its variable"),
        ("void main() { int *p; *p = 1; }", "", "error: uninitialised pointer"),
        ("int *p = malloc(sizeof(int)); write(*p + 1);", "", "error: uninitialised"),
        ("int *p = malloc(sizeof(int)); free(p); free(p);", "", "error: cannot be freed again"),
        ("int *p = malloc(sizeof(int)); int &r = *p; free(p); r = 1;", "", "error: has been freed"),
        ("int x; free(&x);", "", "error: needs the start of a block"),
        ("int *p = calloc(2, sizeof(int)); free(p + 1);", "", "error: needs the start of a block"),
        ("char s[2]; strcpy(s, \"ab\");", "", "error: out of bounds"),
        ("printf(\"%d\", 1.5);", "", "error: `%d` cannot print `1.5`"),
        ("int A[1000000][1000];", "", "error: the limit is 4,000,000"),
    ]);
}

#[test]
fn a_structure_is_copied_but_what_it_points_to_is_not() {
    let text = "struct s { int own[1]; int *far; }; int A[1]; struct s a; a.far = A;
        void f(struct s x) { x.own[0] = 1; x.far[0] = 2; } f(a); write(a.own[0], A[0]);";
    check(&[
        (text, "", "0 2"),
        (text, "--pass reference", "1 2"),
        (text, "--pass value-result", "1 2"),
        (text, "--lift", "0 2"),
    ]);
}

#[test]
fn a_lost_block_is_a_leak_for_good() {
    let list = format!(
        "{NODE} void f() {{ struct node *p = NULL; for (int i = 0; i < 3; i++) {{\nstruct node *q = malloc(sizeof *q); q->next = p; p = q; }} }} f(); write(1);"
    );
    says_once(&list, "", 2, "a leak: 3 blocks");
    assert_eq!(finished(&list, &Settings::default()).unwrap().space().0[2], 9);
    let ring = format!(
        "{NODE} void f() {{\nstruct node *p = malloc(sizeof *p); p->next = malloc(sizeof *p); p->next->next = p; }} f(); write(1);"
    );
    assert_eq!(finished(&ring, &Settings::default()).unwrap().store.manual.leaked_blocks, 2);
    says_nothing(
        &format!("{NODE} void f() {{ struct node *p = malloc(sizeof *p); free(p); }} f();"),
        "",
    );
    says_nothing("int *kept = malloc(sizeof(int));", "");
}

#[test]
fn freed_blocks_take_no_space() {
    let text = "for (int i = 0; i < 1000; i++) { int *p = malloc(400); free(p); }";
    let machine = finished(text, &Settings::default()).unwrap();
    assert!(machine.statistics().peak_words < 130 && machine.space().total() < 4);
}

#[test]
fn what_a_compiled_program_would_do_otherwise_is_told() {
    says_once("int *f() { int x; return &x; }\nwrite(*f());", "", 2, "would be dangling");
    says_once("int *f() { int A[1];\nreturn A; } f();", "", 2, "would dangle");
    let order = "int n; int next() { return ++n; }\nprintf(\"%d %d\", next(), n);";
    says_once(order, "", 2, "from left to right");
    check(&[(order, "", "1 1"), (order, "--order right-to-left", "1 0")]);
}
