//! What a run says of a model with integers, beside its enclosure.

use crate::{Folder, solved};

#[test]
fn a_resumed_search_remembers_its_narrow_discards() {
    let model = "var pick {1..12, 1..3} binary; var size {1..12} >= 0, <= 0.6666666666666;
        minimize f: sum {j in 1..12} j*(1 - size[j])^2; subject to one {j in 1..12}: sum {k in 1..3} pick[j,k] = 1;
        subject to units {j in 1..12}: size[j] = 0.3333333333333*pick[j,2] + 0.6666666666667*pick[j,3];";
    let folder = Folder::with(&[("m.mod", model)]);
    for flag in ["--save", "--resume"] {
        let report = folder.run(&format!("run m.mod --json {flag} m.save"), 0).json();
        assert!((report["fragile"]["objective"].as_f64().unwrap() - 78.0 / 9.0).abs() < 1e-4, "{report}");
        assert_eq!(report["may_be_fragile"], false);
    }
}

#[test]
fn all_zeros_is_tried_where_nothing_else_finds_a_point() {
    let model = "var x {1..50} binary; maximize f: 1e6 + sum {i in 1..50} (10 + (i*79) mod 91)*x[i];
        subject to cap: sum {i in 1..50} (10 + (i*47) mod 83)*x[i] <= 1000.5;";
    let report = solved(model, "--eps 0.5 --threads 1 --without rounding,midpoint,local-search");
    assert!(report["objective"]["lower"] == 1e6 && report["stats"]["iterations"] == 1, "{report}");
}
