//! What every format promises of its file, and what outputs say of unusual designs.

use std::fs;

use ringspan::{Design, Rules};

use super::{Destination, Output, render};
use crate::snapshot::{restore, snapshot};
use crate::{Input, ReadOptions, read_bytes, summary};

const EXTENSIONS: [&str; 12] = [
    "json",
    "sol",
    "svg",
    "html",
    "geojson",
    "kml",
    "xlsx",
    "csv",
    "links.csv",
    "gpkg",
    "gpkg.zip",
    "shp.zip",
];

fn planned(site: &str) -> (Input, Design) {
    let text = format!("id,lat,lon,role\nhub,50,8,hub\n{site},50.01,8,site\nb,50,8.01,site\n");
    let input = read_bytes("sites", text.as_bytes(), &ReadOptions::default()).unwrap();
    let mut rules = Rules::default();
    rules.capacity = Some(2.0);
    let design = Design::from_groups(input.instance(), &rules, &[vec![1, 2]]).unwrap();
    (input, design)
}

#[test]
fn a_file_holds_what_is_rendered_and_a_refused_one_harms_nothing() {
    let ((input, design), (other, _)) = (planned("a"), planned("z"));
    let folder = tempfile::tempdir().unwrap();
    for extension in EXTENSIONS {
        let path = folder.path().join(format!("plan.{extension}"));
        let output = Output::prepare(&path, &[]).unwrap();
        assert!(!path.exists());
        output.write(&input, &design).unwrap();
        // The design file alone is written without a look at the input's places.
        if extension != "json" {
            let message = output.write(&other, &design).unwrap_err().to_string();
            assert!(message.contains("plan.") && message.contains("holds `a`"), "{message}");
        }
        assert!(fs::read(path).unwrap() == render(extension, &input, &design).unwrap());
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), EXTENSIONS.len());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported_by_every_format() {
    let ((input, design), folder) = (planned("a"), tempfile::tempdir().unwrap());
    for extension in EXTENSIONS {
        let path = folder.path().join(format!("plan.{extension}"));
        std::os::unix::fs::symlink("/dev/full", &path).unwrap();
        let written = Output::prepare(path, &[]).unwrap().write(&input, &design);
        assert!(written.unwrap_err().to_string().contains("the disk is full"), "{extension}");
    }
}

#[cfg(unix)]
#[test]
fn the_files_that_options_name_are_safe_behind_any_link() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let (matrix, ducts) = (Some(at("costs.csv")), Some(at("ducts.csv")));
    let options = ReadOptions { matrix, ducts, ..ReadOptions::default() };
    let inputs: Vec<_> = options.files().collect();
    assert_eq!(inputs.len(), 2);
    for (index, input) in inputs.iter().enumerate() {
        let [soft, hard] = ["soft", "hard"].map(|kind| at(&format!("{kind}{index}.json")));
        fs::write(input, "").unwrap();
        std::os::unix::fs::symlink(input, &soft).unwrap();
        fs::hard_link(input, &hard).unwrap();
        for path in [input, soft.as_path(), hard.as_path()] {
            let message = Destination::prepare(path, &inputs).unwrap_err().to_string();
            assert!(message.contains("it is the input"), "{message}");
        }
    }
}

#[test]
fn a_hub_that_was_chosen_by_name_goes_by_it_even_after_a_snapshot() {
    let options = ReadOptions { hubs: vec!["Chicago".into()], ..ReadOptions::default() };
    let input = read_bytes("sites", b"city,x,y\nGary,0,0\nChicago,3,4\n", &options).unwrap();
    let input = restore(&snapshot(&input).unwrap()).unwrap();
    let mut rules = Rules::default();
    rules.capacity = Some(1.0);
    let design = Design::from_groups(input.instance(), &rules, &[vec![1]]).unwrap();
    assert!(summary(&input, &design).contains("from hub Chicago (id 2)\n"));
    let picture = String::from_utf8(render("svg", &input, &design).unwrap()).unwrap();
    assert!(picture.contains(">Chicago</text>"));
}

#[test]
fn a_summary_claims_nothing_that_the_design_does_not_state() {
    let links =
        r#"{"groups": [{"links": [{"from": "hub", "to": "a"}, {"from": "a", "to": "b"}]}]}"#;
    let text = summary(&planned("a").0, &serde_json::from_str(links).unwrap());
    assert!(text.contains(" 2 sites\n") && text.contains("up to 2"), "{text}");
    assert!(
        ["Cost", "Lower bound", "load", "unknown"].iter().all(|it| !text.contains(it)),
        "{text}"
    );
}
