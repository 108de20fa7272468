//! Files packed with gzip and bzip2.

use std::io::Read;

use ringspan::Topology;

use crate::memory::peak_megabytes;
use crate::seeds::{CSV, CVRP, OSM, SITES, XLSX};
use crate::support::{assert_refused, beside, bzip2, describe, gzip, load, solve, xlsx};

#[test]
fn any_format_may_be_packed() {
    for file in [CSV.into(), CVRP.into(), xlsx(XLSX.as_bytes())] {
        let (start, end) = file.split_at(file.len() / 2);
        let in_two_streams = [gzip, bzip2].map(|pack| [pack(start), pack(end)].concat());
        let others = [gzip(&file), bzip2(&file), gzip(&bzip2(&file))];
        for packed in others.iter().chain(&in_two_streams) {
            assert_eq!(describe(&load(packed, "")), describe(&load(&file, "")));
        }
    }
    let cost = |ducts: &[u8]| {
        solve(&beside(SITES, "ducts", ducts, "").unwrap(), Topology::HubRing, 2.0).unwrap().cost
    };
    assert_eq!(cost(&bzip2(OSM.as_bytes())), cost(OSM.as_bytes()));
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for packed in [gzip, bzip2].map(|pack| pack(CSV.as_bytes())) {
        assert_refused(&packed[..packed.len() - 5], "", &["cut short", "copy it again"]);
    }
    assert_refused(b"\xFD7zXZ\0\0", "", &["xz", "unpack it"]);
    assert_refused(gzip(&[&[0; 257][..], b"ustar\0"].concat()), "", &["tar archive"]);
}

#[test]
fn a_file_that_packs_too_well_is_read_only_once_unpacked() {
    for pack in [gzip, bzip2] {
        let packed = [pack(SITES.as_bytes()), pack(&[b' '; 1_000_000]).repeat(21)].concat();
        let ((), used) = peak_megabytes(|| assert_refused(&packed, "", &["20 MB", "unpack it"]));
        assert!(used < 80.0, "{used} MB");
        if packed[0] == 0x1F {
            let mut unpacked = Vec::new();
            flate2::read::MultiGzDecoder::new(&packed[..]).read_to_end(&mut unpacked).unwrap();
            assert_eq!(describe(&load(unpacked, "")), describe(&load(SITES, "")));
        }
    }
}
