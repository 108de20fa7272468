//! `--project` and `--save-project`.

use std::fs;

use crate::workplace::{BRIEFLY, TRIANGLE, Workplace};

const JOB: &str = "\
input = 'data/sites.csv'
capacity = 10 # fibres
iterations = 200
threads = 1
bound = 'quick'
";

/// Has `job/job.toml` with these keys beyond [`JOB`], and its sites in `job/data/`.
fn with_job(more: &str) -> Workplace {
    let place = Workplace::new();
    place.write("job/data/sites.csv", TRIANGLE);
    place.write("job/data/cables.csv", "capacity,price\n10,2\n");
    place.write("job/job.toml", &format!("{JOB}{more}"));
    place
}

fn solve(place: &Workplace, options: &str) -> serde_json::Value {
    place.run(&format!("solve --project job/job.toml --json {options}")).ends(0).json()
}

#[test]
fn a_file_gives_what_the_same_options_give() {
    let place = with_job(
        "topology = 'hub-ring'\nmax_sites = 2\nhub-at = [-5, 2.5]\ndig-price = 0.5\nmesh = false\n\
         cables = 'data/cables.csv'\noutput = ['plan.json', 'plan.svg']",
    );
    place.run("solve --project job/job.toml").ends(0);
    let options = "--topology hub-ring --max-sites 2 --hub-at -5,2.5 --dig-price 0.5 --capacity 10";
    let plain = place.solve(&format!("sites.csv {options} --cables job/data/cables.csv --json"));
    assert_eq!(place.read("job/plan.json"), plain.out);
    assert!(place.read("job/plan.svg").contains("<svg"));
}

#[test]
fn the_command_line_wins() {
    let place =
        with_job("mesh = true\nhub = 'a'\nmax-sites = 2\noutput = 'plan.json'\njson = true");
    let design = solve(&place, "--capacity 7 --mesh=false --max-sites none -o here.json");
    assert_eq!((design["capacity"].as_f64(), design["mesh"].as_bool()), (Some(7.0), Some(false)));
    assert!(design["max_sites"].is_null());
    assert!(place.path("here.json").exists() && !place.path("job/plan.json").exists());
    place.run("solve --project job/job.toml --json=false").ends(0).prints("3 sites");

    assert_eq!(solve(&place, "")["groups"][0]["hub"], "a");
    assert_eq!(solve(&place, "--hub-at 1,1")["input"]["hubs"], serde_json::Value::Null);
    assert_eq!(solve(&place, "--without hub,max_sites")["groups"][0]["hub"], "exchange");
    place.write("other.csv", &TRIANGLE.replace("\nc,", "\nz,"));
    assert!(solve(&place, "other.csv").to_string().contains("\"z\""));
}

#[test]
fn an_option_takes_the_place_of_keys_that_cannot_go_with_it() {
    let place = with_job("cables = 'data/cables.csv'\ncable-price-column = 'price'");
    assert_eq!(solve(&place, "")["cost"], 1040.0);
    assert_eq!(solve(&place, "--cable-price 3")["cost"], 1560.0);
    // The file's iterations would be refused. Standard input is closed, so the run ends at once.
    solve(&place, "--until-stopped --stop-on-eof");
    place.write("job/job.toml", "input = 'data/sites.csv'\ncapacity = 10\nuntil-stopped = true");
    solve(&place, BRIEFLY);
}

#[test]
fn every_command_takes_the_keys_that_it_has() {
    let place = with_job(
        "output = ['plan.svg', 'plan.json']\ntopology = 'tree'\n\
         [compare]\ntopology = 'all'\ncapacity = [9, '10..11']\noutput = 'table.csv'\n\
         [failures]\ntop = 1",
    );
    solve(&place, "");
    let plan = place.read("job/plan.json");
    let run = |line: &str| place.run(&format!("{line} --project job/job.toml"));
    assert_eq!(run("verify --json").ends(0).json()["cost"], 470.0);
    run("verify --capacity 5").ends(1);
    run("failures").ends(0).prints("--all lists them");
    assert!(!run("failures --all").ends(0).out.contains("--all"));
    assert_eq!(run("bound --json").ends(0).json()["mst"], 470.0);
    assert_eq!(run("compare --json").ends(0).json()["rows"].as_array().unwrap().len(), 9);
    assert!(place.path("job/table.csv").exists() && place.read("job/plan.json") == plan);

    // A single path is the design, and two are the input and the design.
    place.solve("sites.csv --capacity 4 --topology tree -o small.json");
    for paths in ["small.json", "sites.csv small.json"] {
        assert_eq!(run(&format!("verify {paths} --json")).ends(0).json()["groups"], 3);
    }
}

#[test]
fn a_fault_is_named_with_its_line_and_a_remedy() {
    for (line, complaint) in [
        ("topolgy = 'tree'", "there is no key `topolgy`; the nearest is `topology`"),
        ("outputs = []", "there is no key `outputs`; the nearest is `output`"),
        ("TimeLimit = 1", "there is no key `TimeLimit`; the nearest is `time-limit`"),
        ("ducts_file = 'a'", "there is no key `ducts_file`; the nearest is `ducts`,"),
        ("compare.sed = 1", "there is no key `sed`; the nearest is `seed`"),
        ("[compar]", "there is no table `compar`"),
        ("project = 'other.toml'", "`project` cannot stand in a project file"),
        ("topology = 'star'", "topology: `star` makes no sense"),
        ("seed = -1", "seed: `-1` makes no sense: give a whole number"),
        ("keep = 'yes'", "keep: it is a flag"),
        ("keep = true", "`keep` needs `start`; add that key"),
        ("cables_sheet = 'a'", "`cables-sheet` needs `cables`"),
        ("ducts = false", "ducts: it takes one value"),
        ("max-sites = [1, 2]", "max-sites: it takes one value"),
        ("ducts = ''", "ducts: `` makes no sense"),
        ("capacity = 11", "no valid TOML: duplicate key"),
        ("ducts = streets.osm", "no valid TOML"),
    ] {
        let ran = with_job(line).run("solve --project job/job.toml").ends(2);
        ran.complains(&format!("job/job.toml, line 6: {complaint}"));
    }
    for (more, line, complaint) in [
        ("max-sites = 1\nmax_sites = 2", "solve", "a second time"),
        ("ducts = \"C:\\users\\streets.osm\"", "solve", "in single quotes"),
        ("", "solve --without capacty", "the nearest is `capacity`"),
        ("", "verify", "names no design"),
        ("", "solve --trace job/job.toml", "it is the input"),
        ("", "solve --save-project job/data/sites.csv", "it is the input"),
        ("", "solve --save-project sites.csv", "would replace sites.csv"),
        ("", "solve --save-project a.json -o a.json", "are the same file"),
    ] {
        with_job(more).run(&format!("{line} --project job/job.toml")).ends(2).complains(complaint);
    }
    let place = with_job("");
    place.run("solve job/job.toml").ends(2).complains("--project job/job.toml");
    place.run("solve --project nowhere.toml").ends(2).complains("cannot read nowhere.toml");
}

#[test]
fn a_file_from_notepad_is_read() {
    let place = with_job("");
    place.write("job/job.toml", &format!("\u{feff}{}", JOB.replace('\n', "\r\n")));
    assert_eq!(solve(&place, "")["cost"], 520.0);
}

#[test]
fn a_saved_project_repeats_its_run_after_its_folder_has_moved() {
    let place = with_job("");
    place.write("job/data/sites.csv", &TRIANGLE.replace("\na,", "\n007,"));
    fs::create_dir(place.path("job/runs")).unwrap();
    let sites = place.path("job/data/sites.csv");
    place.solve(&format!(
        "{} --capacity 10 --hub 007 --hub-at -1.5,2 --max-length none --seed {} --mesh --area none \
         -o job/runs/plan.json --save-project job/runs/saved.toml",
        sites.display(),
        u64::MAX
    ));
    let (saved, plan) = (place.read("job/runs/saved.toml"), place.read("job/runs/plan.json"));
    for line in ["input = \"../data/sites.csv\"", "capacity = 10", "hub = [\"007\"]", "mesh = true"]
    {
        assert!(saved.lines().any(|it| it == line), "no `{line}` in\n{saved}");
    }
    fs::remove_file(place.path("job/runs/plan.json")).unwrap();
    fs::rename(place.path("job"), place.path("moved")).unwrap();
    place.run("solve --project moved/runs/saved.toml").ends(0);
    assert_eq!(place.read("moved/runs/plan.json"), plan);
}

#[test]
fn saving_over_a_project_keeps_its_comments_and_tables() {
    let place = with_job("# Prices\ncable_price = 2\n\n[compare]\noutput = 'table.csv'\n");
    solve(&place, "--capacity 9 --cable-price 3 --without bound --save-project job/job.toml");
    let expected = "input = 'data/sites.csv'\ncapacity = 9 # fibres\niterations = 200\nthreads = 1\n\
                    # Prices\ncable_price = 3\njson = true\n\n[compare]\noutput = 'table.csv'\n";
    assert_eq!(place.read("job/job.toml"), expected);

    solve(&place, "--cables job/data/cables.csv --save-project copy.toml");
    let copy = place.read("copy.toml");
    assert!(copy.contains("\"job/table.csv\"") && !copy.contains("cable_price"), "{copy}");
    assert_eq!(place.run("solve --project copy.toml").ends(0).json()["cost"], 1040.0);

    place.run("solve nowhere.csv --project copy.toml --save-project copy.toml").ends(2);
    assert_eq!(place.read("copy.toml"), copy);
}

#[cfg(unix)]
#[test]
fn a_saved_path_leads_back_out_of_a_linked_folder() {
    let place = with_job("");
    std::os::unix::fs::symlink("job/data", place.path("link")).unwrap();
    place.solve("sites.csv --capacity 10 --save-project link/saved.toml");
    assert!(place.read("link/saved.toml").contains("\"../../sites.csv\""));
}
