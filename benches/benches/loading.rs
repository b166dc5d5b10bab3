//! Loading and validating the state of an imported model, at two sizes, to show that both are linear.

use std::time::Instant;

use ocl_runtime::prelude::*;

ocl_model!(mod of_use = "models/line.use");
ocl_model!(mod of_ecore = "models/line.ecore");

fn script(count: usize) -> String {
    let stop = |n| {
        format!(
            "!create s{n} : Stop\n!set s{n}.name := 'Stop {n}'\n!set s{n}.height := {}\n",
            n % 7
        )
    };
    let link = |n| format!("!insert (s{}, s{n}) into Follows\n", n - 1);
    (0..count).map(stop).chain((1..count).map(link)).collect()
}

fn xmi(count: usize) -> String {
    let previous = |n: usize| {
        n.checked_sub(1).map(|it| format!(r#" previous="//@stops.{it}""#)).unwrap_or_default()
    };
    let stop = |n| format!("<stops name=\"Stop {n}\" height=\"{}\"{}/>\n", n % 7, previous(n));
    format!("<l:Line xmlns:l=\"urn:line\">\n{}</l:Line>", (0..count).map(stop).collect::<String>())
}

fn row<M: OclModel>(format: &str, count: usize, text: &str, load: impl Fn(&str) -> M) -> M {
    let start = Instant::now();
    let model = load(text);
    let loading = start.elapsed().as_secs_f64();
    model.validate().expect("the state is valid");
    let validating = start.elapsed().as_secs_f64() - loading;
    println!(
        "| {format} | {count} | {} | {loading:.2} | {validating:.2} |",
        text.len() / 1_000_000
    );
    model
}

fn main() {
    println!("| Format | Objects | File, MB | Loading, s | Validating, s |");
    println!("|---|--:|--:|--:|--:|");
    for count in [100_000, 1_000_000] {
        let model = row("USE script", count, &script(count), |it| {
            of_use::Model::from_soil(it).expect("it loads")
        });
        let json = serde_json::to_string(&model).expect("it serializes");
        drop(model);
        row("JSON", count, &json, |it| {
            serde_json::from_str::<of_use::Model>(it).expect("it loads")
        });
        row("XMI", count, &xmi(count), |it| of_ecore::Model::from_xmi(it).expect("it loads"));
    }
}
