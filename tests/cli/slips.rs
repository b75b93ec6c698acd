//! What a newcomer types wrongly gets a hint with the right spelling, or just works.

use crate::{DISK, Folder, assert_has, assert_optimal};

#[test]
fn each_slip_gets_the_right_spelling() {
    for (text, hint) in [
        ("var x, y;", "`var x; var y;`"),
        ("param a, b;", "`param x; param y;`"),
        ("var 0 <= x <= 1;", "`var x >= 0, <= 1;`"),
        ("var -1 <= x <= 1;", "`var x >= 0, <= 1;`"),
        ("var x; min f: x;", "did you mean `minimize`?"),
        ("var x; Max f: x;", "did you mean `maximize`?"),
        ("// it's a comment\nvar x;", "write `#`"),
        ("var x; minimize f: x; // comment", "write `#`"),
        ("var x; minimize f: e^x;", "`exp(x)`"),
        ("var x; minimize f: |x|;", "`abs(x)`"),
        ("param a {1..3} := [1, 2, 3]; var x;", "`data; param a := 1 10  2 20  3 30;`"),
        ("var x; minimize f: log2(x);", "`log(x)/log(2)`"),
        ("var x {1..2}; minimize f: sum {i in 1..2} x[i]^2 + x[i];", "`sum {i in I} (a[i] + b[i])`"),
    ] {
        assert_has(&Folder::with(&[("m.mod", text)]).run("run m.mod", 1).err, &["m.mod:1:", hint]);
    }
}

#[test]
fn the_command_may_be_left_out_or_called_solve() {
    let folder = Folder::with(&[("disk.mod", DISK)]);
    for line in ["disk.mod --json", "solve disk.mod --json"] {
        assert_optimal(&folder.run(line, 0).json(), -2.0);
    }
    assert_has(&folder.run("none.mod", 1).err, &["cannot read `none.mod`"]);
}
