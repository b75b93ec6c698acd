//! Can I use my table? What if this parameter changes?

use serde_json::Value;

use crate::{Ended, Folder, assert_has, assert_optimal, solved};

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

/// Over `I` and over `1..n`. The rows (1, 10), (2, 20), (9, 300) of `a` and `b` give 2750.
const PRODUCTS: [&str; 2] = [
    "set I; param a {I}; param b {I}; var x >= sum {i in I} a[i] * b[i]; minimize f: x;",
    "param n; param a {1..n}; param b {1..n}; var x >= sum {i in 1..n} a[i] * b[i]; minimize f: x;",
];

#[track_caller]
fn with_two_tables(model: &str, first: &str, second: &str, code: i32) -> Ended {
    Folder::with(&[("m.mod", model), ("a.csv", first), ("b.csv", second)]).run("run m.mod a.csv b.csv --json", code)
}

#[test]
fn two_tables_are_joined_by_their_labels_whatever_those_look_like() {
    for ([p, q, r], warning) in [
        (["oak", "ash", "elm"], ""),
        (["oak", "ash", "2x4"], ""),
        (["2x6", "4x4", "2x4"], ""),
        (["2024-01-31", "2024-02-29", "2024-03-31"], ""),
        (["1/31/24", "2/29/24", "3/31/24"], ""),
        (["4711", "0815", "1234"], "by these numbers"),
        (["1", "2", "3"], "by these numbers"),
    ] {
        for (model, header) in PRODUCTS.into_iter().zip(["name", "code"]) {
            let first = format!("name,a\n{p},1\n{q},2\n{r},9\n");
            let ended = with_two_tables(model, &first, &format!("b,{header}\n300,{r}\n10,{p}\n20,{q}\n"), 0);
            assert_optimal(&ended.json(), 2750.0);
            assert!(ended.err.contains(warning) && ended.err.is_empty() == warning.is_empty(), "{}", ended.err);
        }
    }
    let numbered = ["no,sku,a\n1,1a,1\n2,2a,2\n3,3a,9\n", "no,sku,b\n1,3a,300\n2,1a,10\n3,2a,20\n"];
    assert_optimal(&with_two_tables(PRODUCTS[0], numbered[0], numbered[1], 0).json(), 2750.0);
    let named = "set I; param a {I}; var x >= a['2x4']; minimize f: x;";
    assert_optimal(&with_table(named, "name,a\noak,1\n2x4,9\n", ""), 9.0);
}

#[test]
fn a_join_in_doubt_is_an_error_or_a_warning() {
    for (first, second, code, message) in [
        ("id,a\n11,1\n12,2\n13,9\n", "id,b\n14,300\n11,10\n12,20\n", 1, "`14` is in no row"),
        ("no,id,a\n1,12,1\n2,11,2\n", "no,id,b\n1,11,10\n2,12,20\n", 1, "in two ways"),
        ("day,a\n2024-01-31,1\n2024-02-29,2\n", "day,b\n2/29/24,20\n1/31/24,10\n", 0, "by the order of their rows"),
        ("y,q,a\n1,1,1\n1,2,2\n2,1,9\n", "y,q,b\n2,1,300\n1,1,10\n1,2,20\n", 0, "by the order of their rows"),
    ] {
        assert_has(&with_two_tables(PRODUCTS[0], first, second, code).err, &["b.csv:", message]);
    }
    let plain = with_two_tables(PRODUCTS[0], "a\n1\n2\n9\n", "b\n10\n20\n300\n", 0);
    assert_optimal(&plain.json(), 2750.0);
    assert_eq!(plain.err, "");
    // These are about different things, so equal ranks do not join them.
    let apart = "param a {1..2}; param b {1..2}; var x >= a[1] * b[1]; minimize f: x;";
    assert_optimal(&with_two_tables(apart, "rank,a\n1,3\n2,4\n", "rank,b\n2,10\n1,20\n", 0).json(), 30.0);
}

const STOCK: &str = "set ITEM; param cost {ITEM}; param max_qty {ITEM} default 99;
    var x >= sum {i in ITEM} cost[i]; minimize f: x;";

#[track_caller]
fn with_stock(table: &str, code: i32) -> Ended {
    Folder::with(&[("m.mod", STOCK), ("data.csv", table)]).run("run m.mod data.csv --json", code)
}

#[test]
fn data_that_are_passed_over_are_named() {
    for header in ["max qty", "MaxQty", "max_qyt", "max-qty (kg)"] {
        let warning = with_stock(&format!("ITEM,cost,{header}\nA,1,10 kg\nB,2,20 kg\n"), 0).err;
        assert_has(&warning, &["data.csv:1:", "is passed over", "did you mean `max_qty`"]);
    }
    assert_has(&with_stock("ITEM,cost,limit,tax\nA,1,10,\nB,2,20,3\n", 0).err, &["`limit`, `tax` are passed over"]);
    assert_has(&with_stock("max_qty,5\nITEM,cost,max_qty\nA,1,\n", 0).err, &["data.csv:1:", "above the header"]);
    assert_eq!(with_stock("Stock of May\nno,ITEM,cost,remark,spare\n1,7,1,wet,\n2,8,2,,\n", 0).err, "");
}

#[test]
fn a_summary_is_told_from_data_by_its_numbers() {
    for rows in [
        "a,1\nb,2\nSubtotal,3\nc,4",
        "a,1\nb,2\nNorth total,3\nc,4\nd,5\nSouth total,9",
        "a,1\nb,2\nTOTAL:,3",
        "a,1\nb,1\nMittelwert,1",
    ] {
        assert_has(&with_stock(&format!("ITEM,cost\n{rows}\n"), 1).err, &["data.csv:4:", "summary"]);
    }
    assert_has(&with_stock("ITEM,cost,max_qty\na,1,10\nb,2,30\nTotal,1.75,40\n", 1).err, &["summary"]);
    assert_has(&with_stock("ITEM,cost\nGrand total,3\na,1\nb,2\n", 1).err, &["data.csv:2:", "summary"]);
    assert_has(&with_stock("name,cost\na,1\nb,2\n,3\n", 0).err, &["data.csv:4:", "the sum of the others"]);
    let supplier = with_stock("ITEM,cost\nShell,4\nTotal,5\nBP,6\n", 0);
    assert_optimal(&supplier.json(), 15.0);
    assert_has(&supplier.err, &["the row `Total` is read as data"]);
    let listed = STOCK.replace("set ITEM;", "set ITEM := {'Shell', 'BP', 'Total'};");
    let folder = Folder::with(&[("m.mod", &listed), ("data.csv", "ITEM,cost\nShell,1\nBP,2\nTotal,3\n")]);
    let ended = folder.run("run m.mod data.csv --json", 0);
    assert_optimal(&ended.json(), 6.0);
    assert_eq!(ended.err, "");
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
