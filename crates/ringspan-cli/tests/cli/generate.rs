//! `generate`, whose files must read back.

use crate::workplace::Workplace;

#[test]
fn every_family_is_seeded_and_reads_back() {
    let place = Workplace::new();
    for family in ["uniform", "clustered", "grid", "weak-mst", "weak-spoke"] {
        let line = format!("generate {family} --sites 25 --max-demand 4 --seed");
        place.run(&format!("{line} 1 -o made.csv")).ends(0);
        assert!(place.read("made.csv").starts_with("id,x,y,demand,role\n"));
        assert_eq!(place.run(&format!("{line} 1")).out, place.read("made.csv"));
        assert_ne!(place.run(&format!("{line} 2")).ends(0).out, place.read("made.csv"));
        place.solve("made.csv --capacity 10").prints("25 sites").prints("from the hub");
    }
}

#[test]
fn the_reduction_reads_back_with_its_costs_and_capacity() {
    let place = Workplace::new();
    place.run("generate reduction sites.csv -o reduced.vrp").ends(0);
    let read = |name| ringspan_io::read(place.path(name), &Default::default()).unwrap();
    let (written, given) = (read("reduced.vrp"), read("sites.csv"));
    let (written, expected) = (written.instance(), ringspan::reduction(given.instance()).unwrap());
    assert_eq!(written.distance(), expected.distance());
    assert_eq!(written.capacity(), expected.capacity());
    place.run("generate reduction sites.csv -o reduced.csv").ends(2).complains(".vrp");
}
