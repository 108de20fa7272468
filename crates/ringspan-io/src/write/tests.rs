//! What every format promises of its file.

use std::fs;

use ringspan::{Design, Rules};

use super::{Destination, Output, render};
use crate::{Input, ReadOptions, read_bytes};

const EXTENSIONS: [&str; 9] =
    ["json", "sol", "svg", "html", "geojson", "kml", "xlsx", "csv", "links.csv"];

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
