use super::*;
use crate::model::{Draft, DraftGroup};
use crate::testing::{homed_case, on_plane, optimum, random_case, seeds};
use crate::{Distance, Duct, Homing, Instance, Junction, Network, Place, Rules, Topology};

fn refusal(instance: &Instance, rules: &Rules) -> Option<Error> {
    check(&ProblemCache::new(&Problem::new(instance, rules).unwrap())).err()
}

fn sites_of(demands: [f64; 3]) -> Instance {
    let [a, b, c] = demands;
    let rows =
        [("hub", 0.0, 0.0, 0.0), ("a", 1.0, 0.0, a), ("mill", 5.0, 0.0, b), ("dock", 7.0, 0.0, c)];
    on_plane(&rows).with_capacity(10.0)
}

#[test]
fn heavy_sites_are_bad_input() {
    let Some(Error::Input(message)) = refusal(&sites_of([3.0, 12.0, 11.0]), &Rules::default())
    else {
        panic!("not refused as input");
    };
    assert!(message.starts_with("`mill` (12), `dock` (11) exceed the capacity of 10"), "{message}");
    assert!(message.contains("--capacity 12"), "{message}");
}

#[test]
fn proofs_name_rule_sites_and_value() {
    let instance = sites_of([6.0; 3]);
    let few = Rules { max_groups: Some(2), ..Rules::default() };
    assert_eq!(
        refusal(&instance, &few).unwrap().to_string(),
        "proved impossible: --max-groups 2 allows 2 in all, but the groups number at least 3: no \
         2 of `a`, `mill`, `dock` fit a capacity of 10 together; --max-groups 3 would work, or \
         --capacity 12"
    );
    let short = Rules { topology: Topology::HubRing, max_length: Some(9.0), ..Rules::default() };
    assert_eq!(
        refusal(&instance, &short).unwrap().to_string(),
        "proved impossible: --max-length 9 is too short: no group within it reaches `dock` (14), \
         `mill` (10); --max-length 14 would work"
    );
}

/// The rules with each value that the message's last clause promises to work.
fn promised(message: &str, rules: &Rules) -> Vec<Rules> {
    let remedy = message.rsplit(';').next().filter(|remedy| remedy.contains("would work"));
    let words: Vec<&str> = remedy.unwrap_or("").split_whitespace().collect();
    let changed = |pair: &[&str]| match pair[0] {
        "--capacity" => Some(Rules { capacity: pair[1].parse().ok(), ..rules.clone() }),
        "--max-groups" => Some(Rules { max_groups: pair[1].parse().ok(), ..rules.clone() }),
        "--max-length" => Some(Rules { max_length: pair[1].parse().ok(), ..rules.clone() }),
        _ => None,
    };
    words.windows(2).filter_map(changed).collect()
}

#[test]
fn no_proof_is_false_and_every_promised_value_works() {
    assert_proofs_hold(4000, |seed| random_case(seed, if seed % 5 == 0 { 5 } else { 8 }));
}

#[test]
fn no_proof_is_false_under_any_homing() {
    assert_proofs_hold(seeds(800), |seed| homed_case(seed, if seed % 5 == 0 { 4 } else { 6 }));
}

fn assert_proofs_hold(seeds: u64, case: impl Fn(u64) -> (Instance, Rules)) {
    let (mut impossible, mut proved, mut promises) = (0, 0, 0);
    for seed in 0..seeds {
        let (instance, mut rules) = case(seed);
        rules.mesh = seed % 5 == 0;
        rules.max_length = rules.max_length.map(|length| length * [1.0, 0.6][seed as usize % 2]);
        rules.max_groups = rules.max_groups.map(|most| most - usize::from(seed % 4 == 0));
        let possible = |rules: &Rules| optimum(&Problem::new(&instance, rules).unwrap()).is_some();
        impossible += usize::from(!possible(&rules));
        let Some(error) = refusal(&instance, &rules) else { continue };
        assert!(matches!(error, Error::Impossible(_)) && !possible(&rules), "seed {seed}: {error}");
        proved += 1;
        for eased in promised(&error.to_string(), &rules) {
            assert!(possible(&eased), "seed {seed}: {error}");
            promises += 1;
        }
    }
    assert!(
        promises * 20 > seeds && proved * 10 > impossible * 7,
        "{promises} {proved} {impossible}"
    );
}

#[test]
fn a_miss_names_every_broken_rule_and_what_would_admit_it() {
    let instance = sites_of([6.0; 3]);
    let rules = Rules { max_groups: Some(1), max_length: Some(8.0), ..Rules::default() };
    let problem = Problem::new(&instance, &rules).unwrap();
    let closest = Draft { groups: vec![DraftGroup::ring(&problem, 0, vec![1, 2])] };
    assert_eq!(
        explain(&problem, &closest).to_string(),
        "none found in the time: the closest design found breaks --capacity 10 in the group of \
         `a`, `mill`, and --max-length 8 in the group of `a`, `mill`, and --max-groups 1 at \
         `hub`, where the smallest of 2 groups holds `dock`; --capacity 12 with --max-length 9 \
         with --max-groups 2 would work; more time or another --seed may find a design under the \
         rules as they are"
    );
}

#[test]
fn no_value_is_promised_that_routes_or_kept_groups_could_break() {
    let ids = ["hub", "a", "mill", "dock"];
    let ducts = (1..4).map(|site| Duct::new("street", site - 1, site, 5.0)).collect();
    let network = Network::new(ids.map(|id| Junction::new(id, None)).into(), ducts).unwrap();
    let straight = sites_of([6.0; 3]);
    let routed = Instance::along_ducts(straight.places().to_vec(), network).unwrap();
    let few = Rules { capacity: Some(10.0), max_groups: Some(2), ..Rules::default() };
    let short = Rules { capacity: Some(10.0), max_length: Some(6.0), ..Rules::default() };
    for (instance, keep) in [(&routed, false), (&straight, true)] {
        for rules in [&few, &short] {
            let problem = Problem::new(instance, rules).unwrap().keeping(keep);
            let message = check(&ProblemCache::new(&problem)).unwrap_err().to_string();
            assert!(message.contains("takes at least --max-") && !message.contains("would work"));
        }
    }
    let problem = Problem::new(&routed, &few).unwrap();
    let message = explain(&problem, &Draft::default()).to_string();
    assert!(message.contains("try at least --max-groups 3"), "{message}");
}

#[test]
fn a_second_hub_that_is_closed_out_of_reach_or_full_is_named_as_the_cause() {
    let never = f64::INFINITY;
    let instance = |limit: Option<usize>, onward: f64| {
        let mut places = vec![Place::hub("west"), Place::hub("east")];
        places.extend(["a", "mill"].map(|id| Place::site(id, 6.0)));
        places[1].max_groups = limit;
        let rows = [
            [0.0, 9.0, 1.0, 2.0],
            [9.0, 0.0, never, onward],
            [1.0, never, 0.0, 1.0],
            [2.0, onward, 1.0, 0.0],
        ];
        Instance::new(places, Distance::Matrix(rows.concat())).unwrap()
    };
    for (limit, onward, capacity, max_length, part) in [
        (
            Some(0),
            7.0,
            12.0,
            None,
            "only `west` takes groups, as the limit on groups is 0 at `east`",
        ),
        (None, never, 12.0, None, "the possible links join `a`, `mill` to fewer, even"),
        (
            None,
            7.0,
            12.0,
            Some(8.0),
            "no chain between two hubs within it reaches `a` (9), `mill` (9)",
        ),
        (Some(1), 7.0, 10.0, None, "allow 1 in all, as a chain counts at both of its hubs, but"),
    ] {
        let (topology, homing, capacity) = (Topology::HubRing, Homing::Dual, Some(capacity));
        let rules = Rules { topology, homing, capacity, max_length, ..Rules::default() };
        let message = refusal(&instance(limit, onward), &rules).unwrap().to_string();
        assert!(message.starts_with("proved impossible") && message.contains(part), "{message}");
    }
}
