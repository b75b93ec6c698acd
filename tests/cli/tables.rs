//! Can I use my table? What if this parameter changes?

use serde_json::Value;

use crate::{Folder, assert_has, assert_optimal, solved};

/// It is feasible only if the decimals are exact. The optimum is 1 * 0.1 + 2 * 0.2.
const SUM: &str = "param n; param t {1..n}; param y {1..n}; var a;
    minimize f: a; subject to c: a >= sum {i in 1..n} t[i] * y[i]; subject to exact: a * (y[1] + y[2] - 0.3) = 0;";

const PRICED: &str = "set ITEM; param cost {ITEM} > 0; param cap default 1; param twice := 2 * cap; var x >= twice;
    minimize f: x * (cost['oak'] + 10 * cost['red elm']);";

fn with_table(model: &str, table: &str, flags: &str) -> Value {
    Folder::with(&[("m.mod", model), ("data.csv", table)]).run(&format!("run m.mod data.csv --json {flags}"), 0).json()
}

#[test]
fn a_table_is_read_as_spreadsheets_save_it() {
    for table in [
        "t,y\n1,0.1\n2,0.2\n",
        "t;y\r\n1;0,1\r\n2;0,2",
        "t\ty\n1\t0,1\n2\t2E-01\n",
        "\u{feff}T,Y\n1,\"0,1\"\n2,\"0,2\"\n",
        "sep=;\nt;y\n1;0.1\n2;0.2\n",
        "Trial of May, room 4\n,,\nnote, y ,t,\n\"a, \"\"b\"\"\nc\",0.1,1,\n,,,\n\n,.2,2,\n",
    ] {
        assert_optimal(&with_table(SUM, table, ""), 0.5);
    }
}

#[test]
fn columns_give_the_subscripts() {
    assert_optimal(&with_table(PRICED, "item,cost,cap\nred elm,2,4\noak,3,\n", ""), 184.0);
    let grid = "set R; set C; param d {R, C} default 0; var x >= d['a',2] + 10 * d['b',1] + d['b',2]; minimize f: x;";
    assert_optimal(&with_table(grid, "C,R,d\n2,a,3\n1,b,4\n", ""), 43.0);
}

#[test]
fn no_value_lands_on_another_subscript() {
    let roads =
        "set CITY := {'a', 'b'}; param d {from in CITY, dest in CITY} default 0; var x >= d['a','b']; minimize f: x;";
    assert_optimal(&with_table(roads, "CITY,dest,d\na,b,5\nb,a,7\n", ""), 5.0);
    let years = "param y {2020..2022}; var x >= y[2020]; minimize f: x;";
    assert_optimal(&with_table(years, "year,y\n2022,3\n2021,2\n2020,1\n", ""), 1.0);
    for (model, table, message) in [
        (roads, "CITY,to,d\na,b,5\n", "needs a column for each subscript"),
        (years, "year,y\n2023,3\n2022,2\n2021,1\n", "`2023` is no subscript"),
    ] {
        assert_has(
            &Folder::with(&[("m.mod", model), ("data.csv", table)]).run("run m.mod data.csv", 1).err,
            &[message],
        );
    }
    let joined = "set I; param a {I}; param b {I}; var x >= sum {i in I} a[i] * b[i]; minimize f: x;";
    let files = [("m.mod", joined), ("a.csv", "name,a\noak,10\nelm,20\n"), ("b.csv", "name,b\nelm,2\noak,1\n")];
    assert_optimal(&Folder::with(&files).run("run m.mod a.csv b.csv --json", 0).json(), 50.0);
}

#[test]
fn a_bad_or_ambiguous_cell_is_an_error_at_its_line() {
    for (table, message) in [
        ("t,y\n1,0.1\n2,n/a\n", "`n/a` is not a number"),
        ("t,y\n1,0.1\n2,\n", "empty cell"),
        ("t,y\n1,1\n2,0,2\n", "no name above it"),
        ("t;y\n1;1\n2;1,234\n", "ambiguous"),
        ("t;y\n1;0,1\n2;0.2\n", "both decimal points and decimal commas"),
        ("t,y,note\n1,0.1\n2,0.2,\"open\n3,0.3\n", "quote is not closed"),
        ("note,t,y\n,1,0.1\n\"open,2,0.2\n5\" pipe,3,0.3\n", "quote is not closed"),
        ("name,t,y\na,1,0.1\nTotal,1,0.1\nb,2,0.2\n", "summary"),
        ("title\n\nt,y,y\n1,2,3\n", "two columns"),
    ] {
        let error = Folder::with(&[("m.mod", SUM), ("data.csv", table)]).run("run m.mod data.csv", 1).err;
        assert_has(&error, &["data.csv:3", message]);
    }
    let folder = Folder::with(&[("m.mod", SUM), ("data.csv", "time,height\n1,2\n")]);
    assert_has(&folder.run("run m.mod data.csv", 1).err, &["no column", "`t`, `y`"]);
}

#[test]
fn a_set_value_replaces_every_other() {
    for rest in [
        "param cap;",
        "param cap := 1;",
        "param cap default 1; let cap := 7;",
        "param cap; data; param cap := 1; model;",
    ] {
        assert_optimal(&solved(&format!("{rest} var x >= 2 * cap; minimize f: x;"), "--set cap=2.5"), 5.0);
    }
    let table = "item,cost\nred elm,2\noak,3\n";
    assert_optimal(&with_table(PRICED, table, "--set cap=1/4 --set cost[oak]=4"), 12.0);
    let folder = Folder::with(&[("m.mod", PRICED), ("data.csv", table)]);
    for (setting, message) in [
        ("cop=1", "did you mean `cap`?"),
        ("cap", "`cap=2.5`"),
        ("cap=two", "--set"),
        ("x=1", "takes a parameter"),
        ("cost=1", "takes 1 subscript"),
        ("cost[ash]=1", "ash"),
        ("cost[oak]=-1", "--set"),
    ] {
        assert_has(&folder.run(&format!("run m.mod data.csv --set {setting}"), 1).err, &[message]);
    }
}

#[test]
fn a_certificate_is_for_the_values_that_were_set() {
    let folder = Folder::with(&[("m.mod", PRICED), ("data.csv", "item,cost\nred elm,2\noak,3\n")]);
    folder.run("run m.mod data.csv --set cap=2 --certificate c", 0);
    folder.run("verify m.mod data.csv c --set cap=2", 0);
    folder.run("verify m.mod data.csv c", 1);
}
