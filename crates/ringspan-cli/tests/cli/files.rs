//! Outputs are whole or absent, and harm nothing else.

use crate::workplace::{BRIEFLY, TRIANGLE, Workplace};

#[test]
fn an_unwritable_path_is_found_before_the_input_is_read() {
    let place = Workplace::new();
    place.write("folder.json/file", "");
    for (output, complaint) in [
        ("-o absent/plan.json", "folder does not exist"),
        ("-o sites.csv/plan.json", "folder does not exist"),
        ("-o folder.json", "it is a folder"),
        ("-o new.json/", "it is a folder"),
        ("-o plan.pdf", ".json"),
        ("--trace absent/trace.csv", "folder does not exist"),
        ("-o plan.json --trace ./plan.json", "the same file"),
        ("-o a_sites.shp -o a.shp", "a_sites.shp is among the files that go with a.shp"),
        ("-o a.shp --trace a.dbf", "a.dbf is among the files that go with a.shp"),
    ] {
        place.run(&format!("solve absent.csv {output}")).ends(2).complains(complaint);
    }
    assert_eq!(place.names(), ["folder.json", "sites.csv"]);
}

#[test]
fn a_format_that_would_lose_links_is_refused() {
    let place = Workplace::new();
    let line = "solve sites.csv --capacity 10 --topology tree -o plan.json -o plan.sol";
    place.run(line).ends(2).complains("write .json instead");
    assert_eq!(place.names(), ["sites.csv"]);
}

#[test]
fn no_output_replaces_an_input() {
    let place = Workplace::new();
    place.write("sub/costs.csv", "");
    place.solve("sites.csv --capacity 10 -o plan.json");
    for line in [
        "solve sites.csv --capacity 10 -o sites.csv",
        "solve sites.csv --capacity 10 --trace sub/../sites.csv",
        "solve sites.csv --capacity 10 --matrix sub/costs.csv -o ./sub/costs.csv",
        "solve sites.csv --start plan.json -o plan.json",
        "compare sites.csv --capacity 10 -o sites.csv",
        "generate reduction sites.csv -o sites.csv",
    ] {
        place.run(line).ends(2).complains("it is the input");
    }
    assert_eq!(place.read("sites.csv"), TRIANGLE);
}

#[cfg(unix)]
#[test]
fn links_and_standard_input_do_not_hide_an_input() {
    let place = Workplace::new();
    place.shell("ln -s sites.csv soft.json && ln sites.csv hard.json").ends(0);
    for arguments in
        ["sites.csv -o soft.json", "sites.csv -o hard.json", "- -o sites.csv < sites.csv"]
    {
        let script = format!("\"$0\" solve --capacity 10 {arguments}");
        place.shell(&script).ends(2).complains("it is the input");
    }
    assert_eq!(place.read("sites.csv"), TRIANGLE);
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through_and_permissions_stay() {
    let place = Workplace::new();
    place.shell("ln -s real.json link.json; echo > private.json; chmod 600 private.json").ends(0);
    let solve = format!("\"$0\" solve sites.csv --capacity 10 {BRIEFLY}");
    place
        .shell(&format!("umask 022; {solve} -o link.json -o private.json; ls -l real* private*"))
        .prints("-rw-r--r--")
        .prints("-rw-------");
    assert!(place.path("link.json").is_symlink());
    assert_eq!(place.read("real.json"), place.read("private.json"));
}

/// A limit on file size fails a write half way, as a full disk does; unless its signal is ignored,
/// it kills the process there.
#[cfg(target_os = "linux")]
#[test]
fn a_failed_or_killed_write_leaves_the_earlier_file_and_nothing_else() {
    let place = Workplace::new();
    place.run("generate --sites 60 -o sites.csv").ends(0);
    place.write("plan.json", "earlier");
    let solve = "ulimit -c 0; ulimit -f 1; exec \"$0\" solve sites.csv --capacity 9 \
                 --method capminspanet --bound quick -o plan.json";
    assert_eq!(place.shell(solve).status, None);
    assert_eq!(place.names(), ["plan.json", "sites.csv"]);

    let failed = place.shell(&format!("trap '' XFSZ; {solve} -o small.sol"));
    failed.ends(2).complains("cannot write plan.json");
    assert_eq!(place.names(), ["plan.json", "sites.csv", "small.sol"], "the others are written");
    assert_eq!(place.read("plan.json"), "earlier");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_is_an_error() {
    Workplace::new().shell("\"$0\" generate > /dev/full").ends(2).complains("standard output");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let place = Workplace::new();
    let solve = format!("solve sites.csv --capacity 10 --json -o plan.json {BRIEFLY}");
    for line in [&solve, "failures sites.csv plan.json", "generate", "completions bash", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = place.command(line).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
    }
}
