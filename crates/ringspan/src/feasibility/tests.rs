use super::*;
use crate::model::{Draft, DraftGroup};
use crate::testing::{on_plane, optimum, random_case};
use crate::{Duct, Instance, Junction, Network, Rules, Topology};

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
    let (mut impossible, mut proved, mut promises) = (0, 0, 0);
    for seed in 0..4000 {
        let (instance, mut rules) = random_case(seed, if seed % 5 == 0 { 5 } else { 8 });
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
    assert!(promises > 200 && proved * 10 > impossible * 7, "{promises} {proved} {impossible}");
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
