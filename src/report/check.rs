//! What `fjopt check` says of a model.

use serde_json::{Map, Value, json};

use super::json::line;
use super::table::{Align, table};
use super::words::{harmless, sense_name, some_of};
use crate::problem::Summary;

/// The kinds of constraint, in the plural.
fn kinds(summary: &Summary) -> [(&'static str, usize); 3] {
    [("equalities", summary.equalities), ("inequalities", summary.inequalities), ("ranges", summary.ranges)]
}

pub(crate) fn summary_text(summary: &Summary) -> String {
    let objective = summary.objective.as_ref().map_or("none".to_owned(), |(name, form)| {
        format!("{} {} ({})", sense_name(summary.sense), harmless(name), form.name())
    });
    let parts = |counts: &[(&str, usize)]| {
        let present = counts.iter().filter(|&&(_, count)| count > 0);
        present.map(|(name, count)| vec![format!("  {name}"), count.to_string()]).collect::<Vec<_>>()
    };
    let mut rows = vec![vec!["objective".into(), objective], vec!["variables".into(), summary.variables.to_string()]];
    rows.extend(parts(&[("binary", summary.binary), ("other integer", summary.integer - summary.binary)]));
    rows.extend(parts(&[("substituted", summary.defined), ("fixed", summary.fixed)]));
    for (label, has) in
        [("no bounds", (false, false)), ("no lower bound", (false, true)), ("no upper bound", (true, false))]
    {
        let open = summary.unbounded.iter().filter(|variable| (variable.has_lower, variable.has_upper) == has);
        let names: Vec<_> = open.map(|variable| variable.name.as_str()).collect();
        if !names.is_empty() {
            rows.push(vec![format!("  {label}"), format!("{}: {}", names.len(), some_of(&names))]);
        }
    }
    rows.push(vec!["constraints".into(), summary.constraints.to_string()]);
    rows.extend(parts(&kinds(summary)));
    rows.extend(parts(&Vec::from_iter(summary.forms.iter().map(|&(form, count)| (form.name(), count)))));
    format!("The model holds\n{}", table(Align::Left, rows))
}

pub(crate) fn summary_json(summary: &Summary) -> String {
    let unbounded = summary.unbounded.iter().map(
        |variable| json!({"name": variable.name, "has_lower": variable.has_lower, "has_upper": variable.has_upper}),
    );
    let forms = summary.forms.iter().map(|&(form, count)| (form.name().to_owned(), Value::from(count)));
    line(&json!({
        "variables": summary.variables,
        "constraints": summary.constraints,
        "sense": sense_name(summary.sense),
        "objective": summary.objective.as_ref().map(|(name, form)| json!({"name": name, "form": form.name()})),
        "substituted": summary.defined,
        "fixed": summary.fixed,
        "integer": summary.integer,
        "binary": summary.binary,
        "unbounded": Value::from_iter(unbounded),
        "kinds": Value::from_iter(kinds(summary)),
        "forms": Map::from_iter(forms),
    }))
}
